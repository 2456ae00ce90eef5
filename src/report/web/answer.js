// The top of a run's report: each link's availability, its worst moment and the cause.
"use strict";

/** With more links than this, the worst gets a card and all go into a table. */
const MOST_CARDS = 3;

/** In folders of version 0.1.0, availability goes by the SINR alone, which fading and hopping can flatter. The answer says so if the counted BER lies this far above what the outages explain. */
const DOUBTFUL_BER = 2e-3;

/** A link with a satellite for less of the run than this is seen only now and then. */
const INTERMITTENT_PERCENT = 50;

const isIntermittent = (link) => isNumber(link.in_view_availability_percent) && link.visible_percent < INTERMITTENT_PERCENT;
const dataPerDay = (link) => prefixed(link.volume_per_day_gbit * 1e9, "bit");

const worstMargin = (link) => link.worst_margin_db ?? link.sinr_min_db - link.threshold_db;

const hopsOf = (state) =>
  [["up", "uplink"], ["down", "downlink"]].filter(([hop]) => isNumber(state?.[`${hop}_elevation_deg`]));

/** The hop on which a quantity is greater, its name, and the value there. */
function worseHop(state, quantity) {
  const hops = hopsOf(state).map(([hop, name]) => [hop, name, state[`${hop}_${quantity}`]]);
  return d3.greatest(hops.filter(([, , value]) => isNumber(value)), ([, , value]) => value) ?? [];
}

const briefCause = (cause, source) => (source ? `${cause} from ${source}` : cause === "pointing" ? "pointing and scan loss" : cause);

/** The cause of the worst moment, with the figures behind it if the page holds them. */
function causeInWords(link) {
  const state = link.detail?.worst;
  const brief = briefCause(link.worst_cause, link.worst_source);
  if (!state) return brief;
  switch (link.worst_cause) {
    case "interference":
      return `${brief}, which cost ${decibels(state.snr_db - state.sinr_db)}`;
    case "weather": {
      const [hop, name, loss] = worseHop(state, "atmosphere_db");
      const parts = [["rain", "rain"], ["cloud", "cloud"], ["gas", "air"], ["scintillation", "scintillation"]];
      const [, most] = d3.greatest(parts, ([part]) => state[`${hop}_${part}_db`]);
      return `weather, mostly ${most}, which took ${decibels(loss)} from the ${name}`;
    }
    case "sun": {
      const [, name, kelvin] = worseHop(state, "noise_temperature_k");
      return `the Sun in the beam, which raised the ${name}'s noise to ${digits(kelvin, 3)} K`;
    }
    case "pointing": {
      const [, name, loss] = worseHop(state, "pointing_db");
      return `${brief}, which took ${decibels(loss)} from the ${name}`;
    }
    case "intermodulation":
      return "intermodulation in the transponder's tube";
    case "Faraday rotation": {
      const [, name, loss] = worseHop(state, "polarization_db");
      return `${brief}, which took ${decibels(loss)} from the ${name}`;
    }
    case "fixed C/I":
      return `its fixed C/I terms, which cost ${decibels(state.snr_db - state.sinr_db)}`;
    case "filters":
      return "distortion by the transponder's filters";
    case "shadowing":
      return `shadowing and multipath around the station, which cost ${decibels(state.sinr_db - state.effective_sinr_db)}`;
    case "loss of lock":
      return "the simulated receiver lost lock";
    case "frame errors":
      return `the decoder lost ${percent(100 * state.fer)} of the frames`;
    case "ACM delay":
      return "the SINR fell below the threshold of a mode that was chosen too early";
    case "bit errors":
      return `the simulated receiver got ${percent(100 * state.ber)} of the bits wrong`;
    default: {
      const [hop, , range] = worseHop(state, "range_km");
      return `${brief}, with the satellite ${whole(range)} km away at ${degrees(state[`${hop}_elevation_deg`])} elevation`;
    }
  }
}

function availabilityInWords(link) {
  if (!isNumber(link.sinr_min_db)) return "No satellite was ever in view of its stations, above their masks.";
  const threshold = `its threshold of ${decibels(link.threshold_db)}`;
  if (!isNumber(link.availability_percent)) return `The run is unfinished, so there is no availability against ${threshold} yet.`;
  if (link.availability_percent === 100) return `It stayed at or above ${threshold} throughout.`;
  if (!isNumber(link.outages)) return `For the rest it had no satellite, was below ${threshold}, or its receiver failed.`;
  const unseen = 100 - link.visible_percent, weak = link.visible_percent - link.availability_percent;
  const why = present([
    weak > 1e-6 && `below ${threshold}${isNumber(link.bits) ? " or failing in the samples" : ""} for ${percent(weak)}`,
    unseen > 1e-6 && `without a satellite for ${percent(unseen)}`,
  ]);
  const spells = link.outages === 1 ? "one outage" : `${count(link.outages, "outage")}, the longest ${duration(link.longest_outage_s)}`;
  return `It was out for ${duration(link.outage_s)} in ${spells}: ${why.join(", and ")} of the run.`;
}

function contactsInWords(link) {
  const isShort = link.detail && link.detail.end - link.detail.start < 86400e3;
  return `It had ${count(link.contacts, "contact")} of ${duration(link.mean_contact_s)}${link.contacts === 1 ? "" : " on average"}, and so a satellite for ${percent(link.visible_percent)} of the run.`
    + (isShort ? " The figures per day are scaled up from a shorter run." : "");
}

/** At worst, the ticks below the threshold lose half of their bits. */
function doubtInWords(link) {
  const weak = 1 - link.availability_percent / link.visible_percent;
  const lock = link.hasLoops && link.locked_percent < 100 ? `, and lost lock at ${percent(100 - link.locked_percent)} of the ticks` : "";
  return !isNumber(link.worst_margin_db) && isNumber(link.availability_percent) && link.mean_ber > DOUBTFUL_BER + weak / 2
    && ` Yet the simulated receiver got ${percent(100 * link.mean_ber)} of the bits wrong${lock}.`;
}

/** What the yearly figure takes for typical, though it may be rare. */
function rarityInWords(link) {
  const isShort = !link.detail || link.detail.end - link.detail.start < 365 * 86400e3;
  const rarity = link.worst_cause === "sun" ? "the Sun's passage through the beam" : link.hasSchedule && link.events > 0 && "the jammer's schedule";
  return isShort && rarity && isNumber(link.yearly_availability_percent) && `“In a year's weather” repeats this run all year, and with it ${rarity}.`;
}

function worstInWords(link) {
  if (!isNumber(link.sinr_min_db)) return null;
  const margin = worstMargin(link), state = link.detail?.worst;
  const isPlain = state && Math.abs(state.sinr_db - link.threshold_db - margin) < 0.05;
  return [
    el("b", "Worst moment: "),
    `${moment(link.worst_time)} UTC, through ${link.worst_satellite}. `,
    link.worst_modcod
      ? `It was in ${link.worst_modcod}${margin < 0 ? `, ${decibels(-margin)} below the threshold` : link.in_view_availability_percent < 100 ? "" : `, and ${decibels(margin)} from an outage`}. `
      : `The ${isPlain ? "" : "effective "}SINR was ${decibels(link.threshold_db + margin)}, ${decibels(Math.abs(margin))} ${margin < 0 ? "below" : "above"} the threshold. `,
    el("b", "Cause: "), `${causeInWords(link)}.`,
  ];
}

const meter = (share) => {
  const bar = el("span");
  bar.style.width = `${share}%`;
  return isNumber(share) && el("span.meter", bar);
};

function answerCard(link) {
  const { from = [], to = [] } = link.detail ?? {};
  const ends = present([anyOf(from), "satellite", anyOf(to)]);
  const bounded = (bound, share) => (bound === "estimate" ? "" : `${bound} `) + percent(share);
  const has = (column) => isNumber(link[column]);
  return el("div.card.answer",
    el("div.verdict",
      el("h3", link.link), link.caseLabel && el("p", link.caseLabel), ends.length > 1 && el("p.note", ends.join(" → ")),
      isIntermittent(link)
        ? [el("strong", dataPerDay(link)), el("p.note", `a day, in ${digits(link.contacts_per_day, 3)} contacts`)]
        : [el("strong", percent(link.availability_percent)), meter(link.availability_percent), el("p.note", "available in this run")]),
    el("div",
      el("p", isIntermittent(link) ? contactsInWords(link) : availabilityInWords(link), doubtInWords(link)), el("p", worstInWords(link)),
      facts(
        isIntermittent(link) && ["Longest gap", duration(link.longest_gap_s)],
        isIntermittent(link) && ["Available in view", percent(link.in_view_availability_percent)],
        link.usual_modcod && ["Usual mode", link.usual_modcod],
        has("sinr_p50_db") && ["Median SINR", decibels(link.sinr_p50_db)],
        link.isDecoded && ["Frames lost", `${whole(link.frame_errors)} of ${whole(link.frames)}`],
        link.bit_errors > 0 && ["Mean counted BER", scientific(link.mean_ber)],
        link.bit_errors === 0 && !link.isDecoded && ["Counted errors", `0 in ${prefixed(link.bits, "bit")}`],
        link.hasLoops && has("locked_percent") && link.locked_percent < 100 && ["Receiver locked", percent(link.locked_percent)],
        has("mean_throughput_bit_s") && ["Mean throughput", prefixed(link.mean_throughput_bit_s, "bit/s")],
        has("handovers") && ["Handovers", whole(link.handovers)], link.beam_handovers > 0 && ["Changes of beam", whole(link.beam_handovers)],
        has("unmet_percent") && ["Unmet demand", percent(link.unmet_percent)], link.blocked_percent > 0 && ["Without a free beam", percent(link.blocked_percent)],
        has("delay_p50_ms") && ["Median delay", `${digits(link.delay_p50_ms, 3)} ms`],
        link.availability_lost_percent > 0 && ["Lost to interference", percent(link.availability_lost_percent)],
        has("epfd_margin_db") && ["EPFD margin", `${signed(link.epfd_margin_db)} dB`],
        link.epfd_system_margin_db > link.epfd_margin_db && [`Of ${link.epfd_worst_system} alone`, `${signed(link.epfd_system_margin_db)} dB`],
        has("yearly_availability_percent") && (isIntermittent(link)
          ? ["In view, in a year's weather", bounded(link.yearly_in_view_bound, link.yearly_in_view_percent)]
          : ["In a year's weather", bounded(link.yearly_bound, link.yearly_availability_percent)]),
      ),
      note(rarityInWords(link))));
}

/** `links` has the worst first. `open(link)` shows one in detail. */
function answerSection(links, { summary, faultless, unseen }, open) {
  if (links.length === 0) return card(null, el("p", "The folder holds no link's results."));
  if (summary.total <= MOST_CARDS) return el("section", links.map(answerCard));
  const noun = links.some((link) => link.case > 0) ? "links and cases" : "links";
  const name = (link) => (link.detail ? button(link.name, () => open(link)) : link.name);
  const detailed = links.filter((link) => link.detail);
  return el("section",
    el("p.lead",
      isNumber(faultless) && !links.every(isIntermittent) ? `${faultless === summary.total ? "All" : `${faultless ? whole(faultless) : "None"} of`} ${whole(summary.total)} ${noun} were available throughout. ` : "",
      unseen > 0 ? `${whole(unseen)} never had a satellite. The worst of the others:` : "The worst:"),
    answerCard(detailed[0] ?? links[0]),
    card(null,
      table(links, [
        ["Link", name, "name"],
        ...(links.some(isIntermittent) ? [
          ["Contacts a day", (link) => digits(link.contacts_per_day, 3)], ["Data a day", dataPerDay],
          ["Longest gap", (link) => (link.longest_gap_s ? duration(link.longest_gap_s) : DASH)],
          ["Available in view", (link) => percent(link.in_view_availability_percent)],
        ] : []),
        !links.every(isIntermittent) && ["Available", (link) => [percent(link.availability_percent), meter(link.availability_percent)]],
        links.some((link) => (link.visible_percent ?? 100) < 100) && ["In view", (link) => percent(link.visible_percent)],
        !links.every(isIntermittent) && links.some((link) => link.outages > 0) && ["Outages", (link) => digits(link.outages)],
        !links.every(isIntermittent) && ["Longest outage", (link) => (link.outages ? duration(link.longest_outage_s) : DASH)],
        ["Handovers", (link) => digits(link.handovers)], ["Unmet demand", (link) => percent(link.unmet_percent)],
        ["Frames lost", (link) => (link.isDecoded ? percent(100 * link.mean_fer) : DASH)],
        ["Mean BER", (link) => scientific(link.mean_ber)],
        ["EPFD margin", (link) => decibels(link.epfd_margin_db)],
        ["Median SINR", (link) => decibels(link.sinr_p50_db)],
        ["Worst SINR", (link) => decibels(link.sinr_min_db)],
        ["Worst moment (UTC)", (link) => moment(link.worst_time), "text"],
        ["Its cause", (link) => briefCause(link.worst_cause ?? "no satellite", link.worst_source), "name"],
      ]),
      note(leftOut(summary, "rows of the summary table, the worst"),
        detailed.length > 0 && detailed.length < summary.total - unseen && `The plots below are there for the worst ${whole(detailed.length)}. For another: passband report DIR --link NAME --case N`)));
}
