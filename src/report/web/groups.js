// Links with a group of stations: their totals, and how their members fare.
"use strict";

/** Up to this many members are drawn by name, and more as a distribution. */
const MOST_NAMED_MEMBERS = 25;

const GROUP_KINDS = { shared: "Beams that are shared by", separate: "A carrier for each of", broadcast: "One carrier for", best: "One link through the best of" };

const MEMBER_MEASURES = [
  { column: "volume_gbit", stem: "volume", unit: "Gbit", name: "Data", format: (gbit) => prefixed(gbit * 1e9, "bit") },
  { column: "mean_throughput_bit_s", stem: "throughput", suffix: "bit_s", unit: "Mbit/s", factor: 1e6, name: "Mean rate", format: (bitS) => (isNumber(bitS) ? prefixed(bitS, "bit/s") : DASH) },
  { column: "availability_percent", stem: "availability", unit: "%", name: "Availability", format: percent },
  { column: "sinr_p50_db", stem: "sinr", unit: "dB", name: "Median SINR", format: decibels },
];

function memberPlot(all, { column, name, unit, factor = 1, format: asItIs }, width) {
  const members = all.map((member) => ({ ...member, [column]: isNumber(member[column]) ? member[column] / factor : null }));
  const format = (value) => asItIs(value * factor);
  const sorted = d3.sort(members.filter((member) => isNumber(member[column])), (member) => member[column]);
  const label = axisLabel(name, unit);
  if (members.length > MOST_NAMED_MEMBERS) {
    const points = sorted.flatMap((member, rank) => [rank, rank + 1].map((below) => [member[column], (100 * below) / sorted.length]));
    return plot({
      width, height: 260, x: { label, domain: padded(sorted.map((member) => member[column])) }, y: { label: "Members at or below (%)", domain: [0, 100] },
      marks: [Plot.line(points, { stroke: BLUE, strokeWidth: 2 })],
    });
  }
  const [low, high] = d3.extent([0, ...sorted.map((member) => member[column])]);
  return plot({
    width, height: 60 + 24 * sorted.length, marginLeft: 120, x: { label, domain: [low, high + 0.18 * (high - low || 1)] },
    y: { label: null, grid: false, domain: sorted.toReversed().map((member) => member.station), tickFormat: (station) => shorten(station, 17) },
    marks: [
      Plot.barX(sorted, { x: column, y: "station", fill: BLUE }),
      Plot.text(sorted, { x: (member) => Math.max(member[column], 0), y: "station", text: (member) => format(member[column]), dx: 5, textAnchor: "start" }),
    ],
  });
}

/** The users of beams are told by their rates, and other members by their data. */
const measuresOf = (group) => MEMBER_MEASURES.filter(({ stem }) => stem !== (group.kind === "shared" || isNumber(group.unmet_percent) ? "volume" : "throughput"));

function groupCard(group) {
  const cell = (level) => ({ stem, column, suffix = column.split("_").at(-1), format }) => format(group[`member_${stem}_${level}_${suffix}`]);
  const levels = [["Least", "min"], ["5 %", "p5"], ["Median", "p50"], ["95 %", "p95"], ["Most", "max"]];
  return card(group.name,
    el("p", `${GROUP_KINDS[group.kind]} ${count(group.members, "station")}.`, group.kind === "broadcast" && " Its data are what reaches any of them, counted once."),
    facts(
      ["Data", prefixed(group.volume_gbit * 1e9, "bit")], ["Data a day", prefixed(group.volume_per_day_gbit * 1e9, "bit")],
      isNumber(group.unmet_percent) && ["Unmet demand", percent(group.unmet_percent)], ["Available to any", percent(group.availability_percent)],
      isNumber(group.all_available_percent) && ["To all", percent(group.all_available_percent)],
      group.longest_gap_s > 0 && ["Longest gap", duration(group.longest_gap_s)]),
    table(measuresOf(group), [["Over the members", ({ name }) => name, "text"], ...levels.map(([heading, level]) => [heading, cell(level)])]));
}

function groupsSection(content, links) {
  const labels = new Map(links.map((link) => [link.case, link.caseLabel]));
  const groups = records(content.groups).map((group) => ({ ...group, name: present([group.link, labels.get(group.case)]).join(" · ") }));
  const all = records(content.members);
  const differs = ({ column }) => new Set(all.map((member) => member[column])).size > 1;
  return groups.length > 0 && section("Groups", stateful({ group: groups[0] }, ({ group, measure: wanted }, update) => {
    const measures = measuresOf(group);
    const measure = measures.find((one) => one === wanted) ?? measures.find(differs) ?? measures[0];
    const members = all.filter((member) => member.case === group.case && member.link === group.link);
    const choice = chooser("Group", groups.map(({ name }) => name), groups.indexOf(group), (index) => update({ group: groups[index] }));
    return [
      choice && el("div.toolbar", choice),
      row("even", groupCard(group), members.length > 0 && figure({
        title: `${measure.name} by member`, legend: [],
        controls: chooser("", measures.map(({ name }) => name), measures.indexOf(measure), (index) => update({ measure: measures[index] })),
        draw: (width) => memberPlot(members, measure, width),
        notes: members.length < group.members && `The page holds ${whole(members.length)} of ${whole(group.members)} members, taken evenly.`,
      })),
      note(leftOut(content.groups, "groups and cases")),
    ];
  }));
}
