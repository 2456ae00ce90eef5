// Where a link's satellites were: over the ground, and in each station's sky.
"use strict";

/** Each piece of track as points, with their times and whether the link was out. */
function tracksOf(detail, tracks) {
  const outages = d3.sort(spansOf(detail.digests.outages), (outage) => outage.start);
  const starts = outages.map((outage) => outage.start);
  return tracks.map(([satellite, points]) => points.map(([tick, longitude, latitude, ...looks]) => {
    const time = detail.start + tick * detail.step_s * 1000;
    const isOut = outages[d3.bisectRight(starts, time + 1) - 1]?.end > time + 1;
    return { satellite, time, longitude, latitude, up: looks.slice(0, 2), down: looks.slice(2), isOut };
  }));
}

/** Where something was at a time, between the points of its track: `[longitude, latitude]`, and its altitude if they have one. */
function placeAt(points, time) {
  const next = Math.min(d3.bisector((point) => point.time).left(points, time), points.length - 1);
  const [from, to] = [points[Math.max(next - 1, 0)], points[next]];
  const share = to.time > from.time ? Math.min(1, (time - from.time) / (to.time - from.time)) : 0;
  const place = d3.geoInterpolate([from.longitude, from.latitude], [to.longitude, to.latitude])(share);
  return [...place, from.altitude + (to.altitude - from.altitude) * share];
}

/** The stations and jammers of a link's case, each with its route and its place at the worst moment. */
function sitesOf(link, allSites) {
  const { from, to } = link.detail;
  return d3.groups(allSites.filter((site) => site.case === link.case), (site) => site.name).map(([name, rows]) => {
    const route = d3.sort(rows, (site) => site.time)
      .map((site) => ({ time: site.time, longitude: site.longitude_deg, latitude: site.latitude_deg, altitude: site.altitude_km }));
    const kind = rows[0].kind === "jammer" ? "jammer" : [...from, ...to].includes(name) ? "own" : "other";
    return { name, kind, route, place: placeAt(route, link.worst_time) };
  });
}

/** `[azimuth, elevation]` from one `[longitude, latitude, altitude in km]` to another, on WGS 84. */
function lookAt(from, to) {
  const RADIUS_KM = 6378.137, ECCENTRICITY_SQUARED = 6.69438e-3, RADIAN = 180 / Math.PI;
  const { sin, cos } = Math;
  // Both in the frame of the first one's meridian.
  const [here, there] = [from, to].map(([longitude, latitude, altitude]) => {
    const [lon, lat] = [(longitude - from[0]) / RADIAN, latitude / RADIAN];
    const normal = RADIUS_KM / Math.sqrt(1 - ECCENTRICITY_SQUARED * sin(lat) ** 2);
    const across = (normal + altitude) * cos(lat);
    return [across * cos(lon), across * sin(lon), (normal * (1 - ECCENTRICITY_SQUARED) + altitude) * sin(lat)];
  });
  const [x, east, z] = there.map((value, axis) => value - here[axis]);
  const lat = from[1] / RADIAN;
  const [north, up] = [z * cos(lat) - x * sin(lat), x * cos(lat) + z * sin(lat)];
  return [(Math.atan2(east, north) * RADIAN + 360) % 360, Math.atan2(up, Math.hypot(east, north)) * RADIAN];
}

/** Tracks in blue, and in vermilion where the link was out. */
function trackMarks(tracks, x, y) {
  const joined = (keep) => tracks.flatMap((points) =>
    [...points.map((point, index) => (keep(point, points[index - 1]) ? point : null)), null]);
  const at = { x: (point) => point && x(point), y: (point) => point && y(point) };
  const isCrowded = tracks.length > 60;
  const look = { strokeWidth: isCrowded ? 1 : 2, strokeOpacity: isCrowded ? 0.6 : 0.9 };
  const title = (point) => `${point.satellite}\n${moment(point.time)} UTC`;
  return [
    Plot.line(joined((point, before) => !point.isOut || before?.isOut === false), { ...at, ...look, stroke: BLUE }),
    Plot.line(joined((point, before) => point.isOut || before?.isOut), { ...at, ...look, stroke: VERMILION }),
    Plot.tip(tracks.flat(), Plot.pointer({ x, y, title })),
  ];
}

const worstMark = (place) => [Plot.dot([place], { r: 7, stroke: INK, strokeWidth: 1.8 }), Plot.dot([place], { r: 2, fill: INK })];
const JAMMER_LOOK = { r: 5.5, symbol: "triangle", fill: ORANGE, stroke: INK, strokeWidth: 1 };
const NEAREST_TRACKS = "Only the tracks nearest to the worst moment are drawn.";
const WORST_ENTRY = { label: "Worst moment", colour: INK, symbol: "circle", hollow: true };

function groundFigure(link, allSites) {
  const { detail } = link;
  const sites = sitesOf(link, allSites);
  const of = (kind) => sites.filter((site) => site.kind === kind);
  const tracks = tracksOf(detail, detail.tracks).filter((points) => isNumber(points[0].longitude));
  const orbits = tracksOf(detail, detail.orbits.tracks);
  const own = [...tracks, ...of("own").map((site) => site.route)].flat();
  const around = own.map((point) => [point.longitude, point.latitude]);
  if (around.length === 0) around.push(...orbits.flat().map((point) => [point.longitude, point.latitude]));
  if (around.length === 0) return card("Ground tracks", note("The map needs the sites table, which this run did not write."));
  around.push(...of("jammer").map((site) => site.place));
  const holdsWorst = (points) => points[0].satellite === link.worst_satellite && points.at(-1).time >= link.worst_time - 1000;
  const worstTrack = d3.least(tracks.filter(holdsWorst), (points) => points[0].time);
  const worst = worstTrack && placeAt(worstTrack, link.worst_time);
  const routes = sites.filter((site) => site.route.length > 1);
  const lonLat = { x: (point) => point?.longitude, y: (point) => point?.latitude };
  const at = { x: (site) => site.place[0], y: (site) => site.place[1] };
  const named = [...of("own"), ...of("jammer").slice(0, 10), ...(sites.length <= 10 ? of("other") : [])];
  const marks = () => [
    Plot.dot(detail.orbits.constellation, { r: 1.6, fill: GREY }),
    Plot.line(orbits.flatMap((points) => [...points, null]), { ...lonLat, stroke: SKY, strokeWidth: 1 }),
    routes.map((site) => Plot.line(site.route, { ...lonLat, stroke: INK, strokeWidth: 1.2, strokeDasharray: "4,3" })),
    trackMarks(tracks, lonLat.x, lonLat.y),
    Plot.dot(of("other"), { ...at, r: 2.5, symbol: "square", fill: GREY, title: (site) => site.name }),
    Plot.dot(of("own"), { ...at, r: 5, symbol: "square", fill: INK, stroke: "white", title: (site) => site.name }),
    Plot.dot(of("jammer"), { ...at, ...JAMMER_LOOK, title: (site) => site.name }),
    worst && worstMark(worst),
    labels([...named, worst && { name: link.worst_satellite, place: worst }].filter(Boolean)),
  ];
  const [dots, satellites] = [detail.orbits.constellation.length, detail.orbits.satellites];
  const isWide = spreadOf(around).radius > 60 || orbits.length > 0;
  return stateful({ isWhole: isWide }, ({ isWhole }, update) => figure({
    title: "Ground tracks",
    controls: spreadOf(around).radius < 85 && chooser("", ["Region", "World"], +isWhole, (index) => update({ isWhole: index === 1 })),
    legend: [
      tracks.length > 0 && { label: "Satellite in use", colour: BLUE },
      tracks.flat().some((point) => point.isOut) && { label: "Link out", colour: VERMILION },
      orbits.length > 0 && { label: "Whole track", colour: SKY },
      worst && WORST_ENTRY,
      of("own").length > 0 && { label: "Station", colour: INK, symbol: "square" },
      of("other").length > 0 && { label: "Other station", colour: GREY, symbol: "square" },
      of("jammer").length > 0 && { label: "Jammer", colour: ORANGE, symbol: "triangle" },
      routes.length > 0 && { label: "Route", colour: INK, dash: "4,3" },
    ],
    draw: (width) => worldMap({ width, height: Math.min(400, width * 0.75), around, isWhole, marks: marks() }),
    notes: [
      !detail.tracks_are_whole && NEAREST_TRACKS,
      orbits.length > 0 && `Whole tracks are drawn for ${count(new Set(orbits.map(([point]) => point.satellite)).size, "satellite")}.`,
      satellites > 0 && `The dots are ${dots < satellites ? `${whole(dots)} of ` : ""}the ${count(satellites, "satellite")} at the worst moment.`,
    ],
  }));
}

/** Names beside their places on a map, each on the first side where it covers nothing else. */
const labels = (items) => (index, scales, values, dimensions, { projection }) => {
  const group = d3.create("svg:g").attr("text-anchor", "start");
  const ruler = Object.assign(el("canvas").getContext("2d"), { font: `12px ${FONT}` });
  const points = [];
  for (const { name, place } of items) {
    projection.stream({ point: (x, y) => points.push({ x, y, text: shorten(name, 24) }) }).point(place[0], place[1]);
  }
  const taken = points.map(({ x, y }) => [x - 6, y - 6, 12]);
  const isFree = ([x, y, width]) => taken.every(([left, top, other]) => x > left + other || left > x + width || Math.abs(y - top) > 13);
  for (const { x, y, text } of points) {
    const { width } = ruler.measureText(text);
    const sides = [[x + 10, y - 6], [x - 10 - width, y - 6], [x - width / 2, y - 22], [x - width / 2, y + 10], [x + 8, y + 22], [x + 8, y - 34]];
    if (points.some((other) => other.x > x && Math.hypot(other.x - x, other.y - y) < 20)) sides.unshift(sides[1]);
    const boxes = sides.map((corner) => [...corner, width]);
    const box = boxes.find(isFree) ?? boxes[0];
    taken.push(box);
    group.append("rect").attr("x", box[0] - 2).attr("y", box[1] - 1).attr("width", width + 4).attr("height", 14).attr("rx", 3)
      .attr("fill", "white").attr("fill-opacity", 0.88);
    group.append("text").attr("x", box[0] + width / 2).attr("y", box[1] + 10).attr("text-anchor", "middle").attr("fill", INK).text(text);
  }
  return group.node();
};

function skyFigure(link, allSites) {
  const { detail } = link;
  const hops = hopsOf(detail.worst).map(([hop]) => [hop, anyOf(detail[hop === "up" ? "from" : "to"])]);
  if (hops.length === 0) return null;
  const tracks = tracksOf(detail, detail.tracks);
  const sites = sitesOf(link, allSites);
  const flat = ([azimuth, elevation]) => d3.pointRadial((azimuth * Math.PI) / 180, 90 - elevation);
  const rings = [0, 30, 60].map((elevation) => d3.range(0, 361, 3).map((azimuth) => flat([azimuth, elevation])));
  const spokes = d3.range(0, 180, 30).map((azimuth) => [flat([azimuth, 0]), flat([azimuth + 180, 0])]);
  const compass = d3.range(0, 360, 30);
  const text = (data, place, options) => Plot.text(data, { x: (d) => flat(place(d))[0], y: (d) => flat(place(d))[1], ...options });
  return stateful({ chosen: 0 }, ({ chosen }, update) => {
    const [hop, station] = hops[chosen];
    // A link with several stations at this end has no one sky to put them in.
    const own = sites.find((site) => site.name === station);
    const jammers = sites.filter((site) => own && site.kind === "jammer")
      .map(({ name, place }) => ({ name, look: lookAt(own.place, place) })).filter(({ look }) => look[1] > 0);
    return figure({
      title: hops.length > 1 ? "Sky over" : `Sky over ${shorten(station, 30)}`,
      controls: chooser("", hops.map(([, name]) => shorten(name, 24)), chosen, (index) => update({ chosen: index })),
      notes: ["Azimuth around the rim, the zenith in the middle.", detail[hop === "up" ? "from" : "to"].length > 1 && "Each track is as the station in use sees it.", jammers.length > 0 && "Jammers stand where they were at the worst moment.", !detail.tracks_are_whole && NEAREST_TRACKS],
      draw: (available) => {
        const width = Math.min(available, 400);
        const scale = { domain: [-104, 104], axis: null, grid: false };
        return plot({
          width, height: width, x: scale, y: { ...scale, reverse: true },
          marginLeft: 0, marginRight: 0, marginTop: 0, marginBottom: 0,
          marks: [
            Plot.line(rings[0], { fill: SEA, stroke: GREY, strokeWidth: 1 }),
            [...rings.slice(1), ...spokes].map((line) => Plot.line(line, { stroke: PALE, strokeWidth: 0.8 })),
            text(compass, (azimuth) => [azimuth, -9], { text: (azimuth) => "NESW"[azimuth / 90] ?? `${azimuth}°` }),
            text([30, 60], (elevation) => [15, elevation], { text: (elevation) => `${elevation}°`, fill: GREY, stroke: SEA }),
            worstMark(flat([detail.worst[`${hop}_azimuth_deg`], detail.worst[`${hop}_elevation_deg`]])),
            trackMarks(tracks, (point) => flat(point[hop])[0], (point) => flat(point[hop])[1]),
            Plot.dot(jammers, {
              x: ({ look }) => flat(look)[0], y: ({ look }) => flat(look)[1], ...JAMMER_LOOK,
              title: ({ name, look }) => `${name}\nazimuth ${degrees(look[0])}, elevation ${degrees(look[1])}`,
            }),
            text(jammers.slice(0, 10), ({ look }) => look, { text: ({ name }) => shorten(name, 24), dy: -14, ...HALO }),
          ],
        });
      },
    });
  });
}
