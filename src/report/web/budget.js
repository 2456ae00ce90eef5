// The level diagram and the budget behind it, at a link's worst and best moment.
"use strict";

/** A hop's gains and losses in dB, from the EIRP to the carrier at the receiver's input. */
function stepsOf(state, hop) {
  const value = (name) => state[`${hop}_${name}`] ?? 0;
  const losses = [
    ["Pointing, scan", -value("pointing_db")], ["Free space", -value("free_space_db")], ["Atmosphere", -value("atmosphere_db")],
    ["Polarisation", -value("polarization_db")], ["Fixed", -value("other_db")],
  ];
  return [...losses, ["Antenna", value("carrier_dbw") - value("eirp_dbw") - d3.sum(losses, ([, change]) => change)]];
}

function levelPlot(state, width) {
  const stages = [], floors = [];
  const add = (name, from, to) => stages.push({ name, from, to, x: stages.length });
  for (const [hop, hopName] of hopsOf(state)) {
    let level = state[`${hop}_eirp_dbw`];
    if (stages.length > 0) add("Payload", stages.at(-1).to, level);
    else add("EIRP", level, level);
    for (const [name, change] of stepsOf(state, hop).filter(([name, change]) => name === "Antenna" || Math.abs(change) >= 0.05)) {
      add(name, level, (level += change));
    }
    const noise = level - state[`${hop}_cn_db`];
    floors.push({ hopName, x: stages.length, noise, interference: noise + (state[`${hop}_in_db`] ?? NaN) });
    add("Receiver", level, level);
  }
  const isStep = (stage) => stage.name !== "EIRP" && stage.name !== "Receiver";
  const steps = stages.filter(isStep);
  const top = (stage) => Math.max(stage.from, stage.to);
  const levels = stages.filter((stage) => !isStep(stage));
  const domain = padded([...stages.map((stage) => stage.to), ...floors.map((floor) => floor.noise - 12)]);
  const across = (half) => ({ x1: (item) => item.x - half, x2: (item) => item.x + half });
  // Where the noise or the interference lies above the carrier, its value goes under it.
  const isCovered = (stage) => floors.some((floor) => floor.x === stage.x && d3.max([floor.noise, floor.interference]) > stage.to);
  const valued = { x: "x", y: "to", text: (stage) => fixed(stage.to), ...HALO, fill: BLUE, fontWeight: "bold" };
  // Neighbours' names must fit side by side, at about 6.4 pixels a letter.
  const isTight = d3.pairs(stages).some(([one, next]) => 3.2 * (one.name.length + next.name.length) + 8 > (width - 78) / (stages.length + 0.2));
  return plot({
    width, height: 390, marginTop: 20, marginBottom: isTight ? 62 : 28,
    x: {
      domain: [-0.6, stages.length - 0.4], ticks: stages.map((stage) => stage.x), tickFormat: (x) => stages[x].name,
      tickRotate: isTight ? -35 : 0, grid: false, label: null,
    },
    y: { label: "Carrier level (dBW)", domain },
    marks: [
      Plot.rect(steps, { ...across(0.3), y1: "from", y2: "to", fill: (stage) => (stage.to > stage.from ? SKY : PALE) }),
      Plot.ruleY(stages, { y: "to", x1: (stage) => stage.x - 0.3, x2: (stage) => Math.min(stage.x + 0.7, stages.length - 0.7), stroke: BLUE, strokeWidth: 2 }),
      Plot.text(steps, { x: "x", y: top, dy: -9, text: (stage) => `${signed(stage.to - stage.from)} dB`, fontSize: 11, ...HALO }),
      Plot.ruleY(floors, { ...across(0.3), y: "noise", stroke: INK, strokeWidth: 2, strokeDasharray: "3,3" }),
      Plot.ruleY(floors.filter((floor) => floor.interference > domain[0]), { ...across(0.3), y: "interference", stroke: VERMILION, strokeWidth: 2 }),
      Plot.text(levels.filter((stage) => !isCovered(stage)), { ...valued, dy: -9 }),
      Plot.text(levels.filter(isCovered), { ...valued, dy: 10 }),
      Plot.text(floors, { x: (floor, index) => ((floors[index - 1]?.x ?? 0) + floor.x + 1) / 2, frameAnchor: "top", dy: -14, text: (floor) => capital(floor.hopName), fontWeight: "bold" }),
    ],
  });
}

function budgetTable({ worst, best }) {
  const lines = hopsOf(worst).flatMap(([hop, name]) => [
    [el("b", capital(name))],
    ...[["Elevation", "elevation_deg"], ["EIRP", "eirp_dbw"], ["Free space", "free_space_db"], ["Atmosphere", "atmosphere_db"], ["Fixed losses", "other_db"],
      ["Carrier", "carrier_dbw"], ["C/N", "cn_db"], ["I/N", "in_db"]]
      .map(([label, column]) => [axisLabel(label, quantityOf(column).unit), `${hop}_${column}`])
      .filter(([, column]) => isNumber(worst[column] ?? best[column])),
  ]);
  lines.push([el("b", "SINR (dB)"), "sinr_db"]);
  const cell = (state) => ([, column]) => (column ? fixed(state[column]) : "");
  return el("div.card.compact", table(lines, [["Budget", ([label]) => label, "text"], ["Worst", cell(worst)], ["Best", cell(best)]], Infinity));
}

function budgetSection({ detail }) {
  const states = [["worst", detail.worst], ["best", detail.best]];
  const diagram = stateful({ chosen: 0 }, ({ chosen }, update) => {
    const [, state] = states[chosen];
    return figure({
      title: "Level diagram",
      controls: chooser("", states.map(([name]) => `At the ${name} moment`), chosen, (index) => update({ chosen: index })),
      legend: [
        { label: "Carrier", colour: BLUE }, { label: "Gain", colour: SKY, area: true }, { label: "Loss", colour: PALE, area: true },
        { label: "Noise", colour: INK, dash: "3,4" },
        isNumber(state.up_in_db ?? state.down_in_db) && { label: "Interference", colour: VERMILION },
      ],
      draw: (width) => levelPlot(state, width),
      notes: [
        `${moment(state.time)} UTC, through ${state.satellite}. Antenna gains are less the feeder's loss.`,
        hopsOf(state).length > 1 && "The payload's gain includes its sending antenna.",
      ],
    });
  });
  return section("Budget", row("wide-narrow", diagram, budgetTable(detail)));
}
