const { content } = JSON.parse(document.getElementById("data").textContent);
d3.select("body").append("table").selectAll("tr").data([content.columns, ...content.rows]).join("tr")
  .selectAll("td").data((row) => row).join("td").text((cell) => cell);
