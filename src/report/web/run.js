// The report of `passband run`.
"use strict";

/** The upper end of the 95 % interval of a count without errors. */
const noErrorBound = (link) => -Math.log(0.025) / link.bits;

const RUN_MEASURES = [
  ["availability_percent", "Availability", "%", { decides: true }], ["sinr_p50_db", "Median SINR", "dB"], ["sinr_min_db", "Worst SINR", "dB"],
  ["mean_ber", "Mean counted BER", "", { isLog: true, bound: noErrorBound }], ["mean_throughput_bit_s", "Mean throughput", "bit/s"],
  ["mean_fer", "Mean frame error rate", ""],
  ["yearly_availability_percent", "Availability in a year's weather", "%"], ["outages", "Outages", ""],
  ["volume_per_day_gbit", "Data a day", "Gbit"], ["in_view_availability_percent", "Availability while in view", "%"],
  ["longest_outage_s", "Longest outage", "s"], ["handovers", "Handovers", ""], ["in_max_db", "Highest I/N", "dB"],
  ["unmet_percent", "Unmet demand", "%"], ["above_criterion_percent", "Time above the I/N criterion", "%"], ["epfd_margin_db", "EPFD margin", "dB", { decides: true }],
].map(([column, name, unit, more]) => ({ column, name, unit, ...more }));

/** The summary's rows, the worst first, each with its name, its case's values and any `detail`. */
function linksOf(content, scenario, cases, keys) {
  const byNumber = d3.index(cases, (values) => values.case);
  const links = records(content.summary);
  const isSweep = links.some((link) => link.case > 0);
  links.forEach((link, index) => {
    link.values = byNumber.get(link.case);
    link.hasLoops = hasLoops((scenario.link ?? []).map(({ modem }) => modem), link.values);
    // Without a decoder, a coded link's counted errors are those of its modem alone, which its user never sees.
    link.isDecoded = Boolean(link.coded) && link.frames > 0;
    if (link.coded && !link.isDecoded) link.mean_ber = link.bit_errors = link.locked_percent = null;
    link.hasCode = (scenario.link ?? []).some(({ name, modem }) => modem?.code && (!name || link.link.startsWith(name)));
    link.hasSchedule = scenario.jammer?.some((jammer) => jammer.schedule);
    link.caseLabel = isSweep && ((link.values && (describe(link.values, keys) || link.values.label)) || `case ${link.case}`);
    link.name = present([link.link, link.caseLabel]).join(" · ");
    if (content.links[index]?.worst) link.detail = content.links[index];
  });
  const margin = (link) => Math.round(100 * (isNumber(link.sinr_min_db) ? worstMargin(link) : Infinity));
  return d3.sort(links, (link) => link.availability_percent ?? 0, margin, (link) => -link.mean_ber);
}

/** One link's SINR and distributions in each case, laid over each other. */
function caseOverlays(chosen, links) {
  const cases = d3.sort(links.filter((link) => link.link === chosen.link && link.detail).slice(0, PALETTE.length), (link) => link.case);
  if (cases.length < 2) return null;
  const looks = cases.map((link, index) => ({ label: link.caseLabel, colour: PALETTE[index] }));
  const window = [d3.min(cases, (link) => link.detail.start), d3.max(cases, (link) => link.detail.end)];
  const total = links.filter((link) => link.link === chosen.link).length;
  const distributions = [["up_in", "Uplink I/N"], ["down_in", "Downlink I/N"], ["epfd", "EPFD"]].map(([quantity, name]) =>
    exceedanceFigure({
      title: `${name} of ${chosen.link}, case by case`, isEpfd: quantity === "epfd",
      curves: cases.map((link, index) => ({ ...looks[index], levels: distributionOf(link, quantity) })),
    }));
  return [
    figure({
      title: `SINR of ${chosen.link}, case by case`, legend: looks,
      draw: (width) => plot({
        width, height: 300, x: timeScale(window, width, true), y: { label: "SINR (dB)", nice: true },
        marks: cases.map((link, index) => new View(link.detail, window, width).curve("sinr_db", looks[index])),
      }),
      notes: total > cases.length && `These are the worst ${cases.length} of ${total} cases.`,
    }),
    distributions,
  ];
}

/** The cases' summaries against the swept keys: of all links if they are few, or else of the chosen one. */
function casesSection(chosen, links, keys) {
  const isFew = distinct(links, "link").length <= MOST_CURVES;
  const compared = d3.sort(links.filter((link) => link.values && (isFew || link.link === chosen.link)), (link) => link.case, (link) => link.link);
  if (keys.length === 0 || compared.length < 2) return null;
  const points = compared.map((link) => ({ ...link, ...link.values }));
  return section("Cases compared", sweepFigures(points, [...keysOf(points, ["link"]), ...keys], RUN_MEASURES, () => caseOverlays(chosen, links)));
}

function linkSections(link, sites) {
  const time = link.detail.series.times.length > 1 ? new TimeStack(link) : null;
  const show = ({ start, end }) => {
    time?.zoom([start - (end - start), end + (end - start)]);
    time?.node.scrollIntoView({ behavior: "smooth" });
  };
  return [
    row("wide-narrow", groundFigure(link, sites), skyFigure(link, sites)),
    section("Over time", time?.node), spellsSection(link, show), interferenceSection(link), budgetSection(link),
  ];
}

function runReport(content, scenario) {
  const cases = records(content.cases);
  const swept = content.cases.columns.filter((column) => column !== "case" && column !== "label");
  const keys = keysOf(cases, swept, distinct(records(content.summary), "link"));
  const links = linksOf(content, scenario, cases, keys);
  const detailed = links.filter((link) => link.detail);
  const sites = records(content.sites);
  let open;
  const details = detailed.length > 0 && stateful({ link: detailed[0] }, ({ link }, update) => {
    open = (other) => {
      update({ link: other });
      details.scrollIntoView({ behavior: "smooth" });
    };
    const options = detailed.map((one) => `${one.name} (${percent(one.availability_percent)})`);
    const choice = chooser("In detail, the worst first", options, detailed.indexOf(link), (index) => update({ link: detailed[index] }));
    return [choice && el("div.toolbar.sticky", choice), linkSections(link, sites), casesSection(link, links, keys)];
  });
  const { sharing, network } = content;
  const [first] = content.links;
  const [start, end, step] = first ? [first.start, first.end, first.step_s] : network?.span ?? [sharing?.details[0]?.series.times[0], sharing?.details[0]?.end, sharing?.details[0]?.step_s];
  const ofLinks = (links.length > 0 || !(sharing || network)) && answerSection(links, content, (link) => open(link));
  const own = content.capacity && content.summary.total > 1
    ? { answer: [capacitySection(content.capacity, links), groupsSection(content, links)], body: [section("The worst users", ofLinks), details] }
    : { answer: ofLinks, body: [links.length > 0 && groupsSection(content, links), details] };
  const verdicts = sharing && complianceCard(sharing);
  const [routes, crosslinks] = [routesParts(network), crosslinksSection(network)];
  const linksAfter = () => [links.length > 0 && section("Links", own.answer), own.body];
  const limitsAfter = () => [section("Limits", verdicts), victimsSection(sharing), transmittersSection(sharing)];
  const subtitle = step && `${moment(start)} UTC · ${duration((end - start) / 1000)} in steps of ${duration(step)}`;
  if (leadsWithLimits(sharing) && (!routes || sharing.victims.total > 0)) {
    return { subtitle, answer: el("section", verdicts), body: [victimsSection(sharing), transmittersSection(sharing), routes?.answer, routes?.body, crosslinks, linksAfter()] };
  }
  if (routes) return { subtitle, answer: routes.answer, body: [routes.body, crosslinks, linksAfter(), limitsAfter()] };
  return { subtitle, answer: own.answer || crosslinks, body: [own.body, own.answer && crosslinks, limitsAfter()] };
}
