// Systems with users: what they deliver, to whom and where.
"use strict";

const bitRate = (bitS) => prefixed(bitS, "bit/s");
const DIRECTIONS = { down: "to the users", up: "from the users" };

const USER_MEASURES = [
  { column: "mean_throughput_bit_s", name: "Mean rate", unit: "bit/s", format: bitRate },
  { column: "unmet_percent", name: "Unmet demand", unit: "%", format: percent, isBad: true },
  { column: "sinr_p50_db", name: "Median SINR", unit: "dB", format: decibels },
  { column: "availability_percent", name: "Availability", unit: "%", format: percent },
];

const beamColour = ({ colour }) => PALETTE[(colour - 1) % PALETTE.length];
const contourLine = ({ ring }) => ({ type: "LineString", coordinates: ring });

/** A scale's factor and its label, with a rate in the unit that suits its largest value. */
function scaled(name, unit, largest) {
  const [factor, prefixedUnit] = axisUnit(largest, unit);
  return { factor, label: axisLabel(name, prefixedUnit) };
}

/** What a note says of the contours on a map. */
const contourNote = (contours) => contours.length > 0 &&
  `The lines are ${count(contours.length, "beam")} of ${count(new Set(contours.map(({ satellite }) => satellite)).size, "satellite")} at ${moment(Date.parse(contours[0].time))} UTC, 3 dB below their axes.`;

/** Those of the busiest satellites, which come first, as far as their cells do not lie on each other. */
function legibleContours(contours) {
  const middle = ({ ring }) => d3.geoCentroid({ type: "MultiPoint", coordinates: ring });
  const kept = [];
  for (const own of d3.group(contours, ({ satellite, link, hop }) => `${satellite} ${link} ${hop}`).values()) {
    const discs = own.map((contour) => ({ contour, at: middle(contour) })).map((disc) => ({ ...disc, radius: d3.min(disc.contour.ring, (corner) => d3.geoDistance(disc.at, corner)) }));
    const covered = discs.filter(({ at }) => kept.some((other) => d3.geoDistance(at, other.at) < 0.9 * other.radius));
    if (covered.length <= 0.2 * discs.length) kept.push(...discs);
  }
  return kept.map(({ contour }) => contour);
}

function userMap(users, contours, measure, controls, total) {
  const known = users.filter((user) => isNumber(user[measure.column]));
  const { factor, label } = scaled(measure.name, measure.unit, d3.max(known, (user) => user[measure.column]));
  const values = known.map((user) => user[measure.column] / factor);
  const [low = 0, high = 1] = [0.01, 0.99].map((share) => d3.quantile(values, share));
  const color = { type: "linear", scheme: "viridis", reverse: measure.isBad, clamp: true, domain: low < high ? [low, high] : [Math.min(low, 0), high || 1], label };
  const paint = Plot.scale({ color }).apply;
  const around = users.map((user) => [user.longitude_deg, user.latitude_deg]);
  const position = { x: "longitude_deg", y: "latitude_deg" };
  return figure({
    title: "The users", controls, ramp: () => Plot.legend({ color, width: 380, marginLeft: 16, marginRight: 16, style: { fontFamily: FONT, fontSize: "12px" } }),
    draw: (width) => worldMap({
      width, height: 520, around, isWhole: spreadOf(around).radius > 60, least: 0.2,
      marks: [
        Plot.dot(known, { ...position, r: known.length > 3000 ? 2 : 3, fill: (user) => paint(user[measure.column] / factor) }),
        d3.groups(contours, beamColour).map(([stroke, own]) => Plot.geo(own.map(contourLine), { stroke, strokeWidth: 1.1 })),
        Plot.tip(known, Plot.pointer({ ...position, title: (user) => `${user.station}\n${measure.format(user[measure.column])}` })),
      ],
    }),
    notes: [contourNote(contours), total && `The page holds ${whole(users.length)} of its users, taken evenly.`],
  });
}

function deliveryFigure(rows) {
  const curves = [
    rows.some((one) => one.demand_bit_s > 0) && { label: "Demand", column: "demand_bit_s", colour: GREY, dash: DASHED },
    { label: "Delivered", column: "throughput_bit_s", colour: BLUE },
  ].filter(Boolean);
  const most = d3.max(rows, (one) => d3.max(curves, ({ column }) => one[column]));
  const { factor, label } = scaled("Throughput", "bit/s", most);
  return rows.length > 1 && figure({
    title: "The system over time", legend: curves,
    draw: (width) => plot({
      width, height: 250, x: timeScale(d3.extent(rows, (one) => one.time), width, true), y: { label, domain: [0, (1.05 * most) / factor || 1] },
      marks: curves.map(({ column, colour, dash }) => Plot.line(rows, { x: "time", y: (one) => one[column] / factor, stroke: colour, strokeDasharray: dash, strokeWidth: 1.8 })),
    }),
  });
}

function beamLoadFigure(counts) {
  const below = Array.from(d3.cumsum(counts), (sum, load) => [load, (100 * sum) / d3.sum(counts)]);
  return figure({
    title: "Load of the lit beams",
    draw: (width) => plot({
      width, height: 250, x: { label: "Time given to users (%)", domain: [0, 100] }, y: { label: "Beams at or below (%)", domain: [0, 100] },
      marks: [Plot.line(below, { stroke: BLUE, strokeWidth: 2, curve: "step-after" })],
    }),
    notes: "Over all ticks, and the satellites that have users.",
  });
}

const unmetShare = (totals) => (totals.demand_bit_s > 0 ? percent(+((100 * totals.unmet_bit_s) / totals.demand_bit_s).toFixed(6)) : DASH);

function capacitySection(capacity, links) {
  const labels = new Map(links.map((link) => [link.case, link.caseLabel]));
  const systems = d3.sort(capacity ? records(capacity.systems) : [], (one) => one.case, (one) => one.hop);
  if (systems.length === 0) return null;
  const nameOf = (one) => present([`${one.constellation}, ${DIRECTIONS[one.hop]}`, labels.get(one.case)]).join(" · ");
  const [overTime, satellites, everyone] = [capacity.over_time, capacity.satellites, capacity.users].map(records);
  const measures = USER_MEASURES.filter(({ column }) => everyone.some((user) => isNumber(user[column])));
  return section("Capacity", stateful({ system: systems[0], measure: measures[0], group: -1 }, ({ system, measure, group }, update) => {
    const isOwn = (one) => one.case === system.case && one.constellation === system.constellation && one.hop === system.hop;
    const rows = d3.sort(overTime.filter(isOwn), (one) => one.tick);
    const loads = capacity.beam_loads.find((one) => one.case === system.case && one.hop === system.hop);
    const contours = capacity.contours.filter((one) => one.case === system.case && one.hop === system.hop);
    const groups = d3.groups(everyone.filter((user) => user.case === system.case), (user) => user.link);
    const shown = group < 0 || group >= groups.length ? Math.max(0, groups.findIndex(([link]) => link === contours[0]?.link)) : group;
    const choice = chooser("System", systems.map(nameOf), systems.indexOf(system), (index) => update({ system: systems[index], group: -1 }));
    const busiest = satellites.filter(isOwn);
    const blocked = d3.mean(rows, (one) => one.blocked);
    return [
      choice && el("div.toolbar", choice),
      card(nameOf(system), facts(
        ["Mean throughput", bitRate(system.throughput_bit_s)], system.demand_bit_s > 0 && ["Demand", bitRate(system.demand_bit_s)],
        system.demand_bit_s > 0 && ["Unmet", unmetShare(system)], ["Users", whole(system.users)],
        ["With a link, on average", percent(+((100 * system.served) / system.users).toFixed(6))],
        blocked > 0 && ["Without a free beam", percent((100 * blocked) / system.users)],
        ["Satellites in use", digits(d3.mean(rows, (one) => one.satellites), 3)])),
      row("even", deliveryFigure(rows), loads && beamLoadFigure(loads.counts)),
      row(busiest.length > 1 ? "wide-narrow" : "even",
        groups.length > 0 && userMap(groups[shown][1], legibleContours(contours), measure, [
          chooser("", groups.map(([link]) => link), shown, (index) => update({ group: index })),
          chooser("", measures.map(({ name }) => name), measures.indexOf(measure), (index) => update({ measure: measures[index] })),
        ], capacity.users.total > everyone.length),
        busiest.length > 1 && card("The busiest satellites",
          table(busiest, [["Satellite", (one) => one.satellite, "text"], ["Users", (one) => digits(one.users, 3)], ["Throughput", (one) => bitRate(one.throughput_bit_s)], ["Unmet", unmetShare]]),
          note("Means over the ticks at which each has users."))),
    ];
  }));
}
