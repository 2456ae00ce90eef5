// Numbers, times and column names as people read them.
"use strict";

const DASH = "–";
const isNumber = Number.isFinite;
const minus = (text) => text.replace(/^-/, "−").replace(/^−(0\.?0*)$/, "$1");
const fixed = (value, decimals = 1) => (isNumber(value) ? minus(value.toFixed(decimals)) : DASH);
const signed = (value, decimals = 1) => (value > 0 ? "+" : "") + fixed(value, decimals);
const whole = d3.format(",d");
const count = (number, noun, plural = `${noun}s`) => `${whole(number)} ${number === 1 ? noun : plural}`;
const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);
const shorten = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);
/** The stations that take turns at one end of a link. */
const anyOf = (stations) => (stations.length > 3 ? `one of ${count(stations.length, "station")}` : stations.join(" or "));
const decibels = (value) => (isNumber(value) ? `${fixed(value)} dB` : DASH);
const degrees = (value) => (isNumber(value) ? `${fixed(value)}°` : DASH);

/** To so many significant digits, with no exponent for everyday sizes. */
function digits(value, significant = 4) {
  if (!isNumber(value)) return DASH;
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-3 || size >= 1e12)) return scientific(value);
  return d3.format(size >= 10 ** significant ? ",d" : `.${significant}~r`)(value);
}

const superscript = (number) => [...String(number)].map((c) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[c] ?? "⁻").join("");

function scientific(value) {
  if (!isNumber(value) || value === 0) return value === 0 ? "0" : DASH;
  const [mantissa, exponent] = value.toExponential(1).split("e");
  return exponent >= -1 && exponent < 1 ? value.toPrecision(2) : `${minus(mantissa)}×10${superscript(+exponent)}`;
}

/** With an SI prefix: 1.5 Mbit/s. */
function prefixed(value, unit, significant = 3) {
  if (!isNumber(value)) return DASH;
  const [, number, prefix] = d3.format(`.${significant}~s`)(value).match(/^([−\d.]+)(.*)$/);
  return `${number} ${prefix}${unit}`;
}

/** The factor and the prefixed unit that suit an axis up to `largest`. */
function axisUnit(largest, unit) {
  const [least, most] = unit === "s" ? [-3, 0] : PREFIXED_UNITS.has(unit) ? [0, 3] : [0, 0];
  const power = Math.max(least, Math.min(most, Math.floor(Math.log10(largest || 1) / 3)));
  return [1000 ** power, ["n", "µ", "m", "", "k", "M", "G"][power + 3] + unit];
}

/** Never rounds a share to 100 % or to 0 % unless it is. */
function percent(value) {
  if (!isNumber(value)) return DASH;
  const gap = Math.min(value, 100 - value);
  const decimals = gap <= 0 ? 0 : Math.min(7, Math.max(1, 1 - Math.floor(Math.log10(gap))));
  return `${digits(+value.toFixed(decimals), 10)} %`;
}

/** In its two largest units: 1 h 30 min. */
function duration(seconds) {
  if (!isNumber(seconds)) return DASH;
  if (seconds < 60) return seconds < 1 && seconds > 0 ? prefixed(seconds, "s") : `${digits(seconds, 3)} s`;
  const units = [[86400, "d"], [3600, "h"], [60, "min"], [1, "s"]];
  const first = units.findIndex(([size]) => seconds >= size);
  const [[big, bigName], [small, smallName]] = units.slice(first);
  const smalls = Math.round(seconds / small);
  const rest = smalls % (big / small);
  return `${Math.floor(smalls / (big / small))} ${bigName}${rest ? ` ${rest} ${smallName}` : ""}`;
}

function moment(millis) {
  if (!isNumber(millis)) return DASH;
  return d3.utcFormat(Math.round(millis) % 1000 ? "%Y-%m-%d %H:%M:%S.%L" : "%Y-%m-%d %H:%M:%S")(millis);
}

/** The ends of columns' names, the longer first. */
const UNITS = [
  ["_dbw_m2", "dB(W/m²)"], ["_dbw_mhz", "dBW/MHz"], ["_tecu", "TECU"], ["_bit_s", "bit/s"], ["_km_s", "km/s"], ["_m_s", "m/s"], ["_hz_s", "Hz/s"], ["_deg_s", "°/s"],
  ["_mm_h", "mm/h"], ["_db_k", "dB/K"], ["_dbw", "dBW"], ["_dbi", "dBi"], ["_db", "dB"], ["_hz", "Hz"],
  ["_bd", "Bd"], ["_km", "km"], ["_m", "m"], ["_deg", "°"], ["_ms", "ms"], ["_s", "s"], ["_k", "K"],
  ["_w", "W"], ["_ppm", "ppm"], ["_gbit", "Gbit"], ["_percent", "%"], ["_pct", "%"],
];
const PREFIXED_UNITS = new Set(["Hz", "Hz/s", "Bd", "bit/s"]);
const WORDS = new Map([
  ["esn0", "Es/N₀"],
  ["ebn0", "Eb/N₀"], ["sjr", "SJR"], ["eirp", "EIRP"], ["sinr", "SINR"], ["ber", "BER"], ["evm", "EVM"],
  ["doppler", "Doppler"], ["backoff", "back-off"], ["k", "K"], ["rolloff", "roll-off"],
]);

/** `interferer_0_sjr_db` is the quantity "interferer 0 SJR" in "dB". */
function quantityOf(column) {
  const [ending, unit] = UNITS.find(([ending]) => column.endsWith(ending)) ?? ["", ""];
  const words = column.slice(0, column.length - ending.length).split("_");
  return { name: words.map((word) => WORDS.get(word) ?? word).join(" "), unit };
}

const axisLabel = (name, unit) => capital(unit ? `${name} (${unit})` : name);

/** A swept value with its unit. */
function valueIn(unit, value) {
  if (!isNumber(value)) return value ?? "none";
  if (PREFIXED_UNITS.has(unit) || (unit === "s" && value < 1)) return prefixed(value, unit, 9);
  return `${digits(value, 9)}${unit === "°" || !unit ? "" : " "}${unit}`;
}

/** A sheet's rows as objects. */
const records = ({ columns, rows }) =>
  rows.map((row) => Object.fromEntries(columns.map((name, index) => [name, row[index]])));
