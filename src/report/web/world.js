// The Earth under the maps.
"use strict";

const SEA = "#e8f1f8", LAND = "#e6e3d8", COAST = "#8e999c";

const coastlines = new Map();

/** Natural Earth's land at a scale of 1 to "110m" or "50m". */
function land(scale) {
  if (!coastlines.has(scale)) {
    const topology = JSON.parse(document.getElementById(`vendor/land-${scale}.json`).textContent);
    coastlines.set(scale, topojson.feature(topology, topology.objects.land));
  }
  return coastlines.get(scale);
}

/** The middle of some `[longitude, latitude]`, and how many degrees the farthest lies from it. */
function spreadOf(coordinates) {
  const centre = d3.geoCentroid({ type: "MultiPoint", coordinates }).map((angle) => angle || 0);
  return { centre, radius: (d3.max(coordinates, (place) => d3.geoDistance(centre, place)) * 180) / Math.PI };
}

/** A map of the whole world, or of the region around some `[longitude, latitude]`. */
function worldMap({ width, height, around, isWhole, marks, least = 7 }) {
  const { centre, radius } = spreadOf(around);
  const near = d3.geoCircle().center(centre).radius(Math.max(least, radius * 0.6))().coordinates[0];
  const region = { type: "MultiPoint", coordinates: [...around, ...near] };
  const projection = (frame) => (isWhole
    ? d3.geoEqualEarth().rotate([Math.abs(centre[0]) > 100 && radius < 90 ? -centre[0] : 0, 0])
      .fitSize([frame.width, frame.height], { type: "Sphere" })
    : d3.geoAzimuthalEqualArea().rotate([-centre[0], -centre[1]]).clipAngle(120)
      .fitExtent([[50, 36], [frame.width - 50, frame.height - 36]], region));
  const spacing = isWhole ? 30 : 10;
  return plot({
    width, height, projection, marginLeft: 1, marginRight: 1, marginTop: 1, marginBottom: 1,
    marks: [
      Plot.sphere({ fill: SEA, stroke: PALE }),
      Plot.geo(land(isWhole || radius > 30 ? "110m" : "50m"), { fill: LAND, stroke: COAST, strokeWidth: 0.5 }),
      Plot.geo(d3.geoGraticule().step([spacing, spacing])(), { stroke: GREY, strokeOpacity: 0.25, strokeWidth: 0.6 }),
      ...present([marks]),
    ],
  });
}
