// The maps. No other host is asked for anything until the visitor turns the base map on.
"use strict";

const STYLES = {
  context: { color: "#7d8791", weight: 1.5, dashArray: "5 4", fillOpacity: 0.06 },
  other: { color: "#56606b", weight: 1, radius: 4, fillOpacity: 0.5 },
  hit: { color: "#1d3a53", weight: 1, radius: 4.5, fillColor: "#2f5d86", fillOpacity: 0.8 },
  main: { color: "#b0351f", weight: 2, radius: 7, fillOpacity: 0.15 },
  radius: { color: "#b98a2b", weight: 1.5, fillOpacity: 0.05 },
};
// With no base map, a few names are what tells the visitor where they are.
const NAMES_SHOWN = 25;
const CROWDED = 40;
// Degrees of longitude: more than any country has.
const WIDEST = 200;

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function entry({ label, about, address }) {
  return element("div", {}, element("a", { href: address }, label), about ? ` ${about}` : "");
}

// What lies on both sides of the antimeridian is drawn in one piece, with longitudes past 180.
function placing(features) {
  const firsts = (nested) => typeof nested[0] === "number" ? [nested[0]] : nested.flatMap(firsts);
  const longitudes = ({ geometries, coordinates }) => geometries?.flatMap(longitudes) ?? firsts(coordinates);
  const eastward = (lon) => lon < 0 ? lon + 360 : lon;
  const width = (all) => all.reduce((a, b) => Math.max(a, b)) - all.reduce((a, b) => Math.min(a, b));
  const all = features.flatMap(({ geometry }) => longitudes(geometry));
  const across = width(all) > WIDEST && width(all.map(eastward)) < WIDEST;
  return ([lon, lat]) => L.latLng(lat, across ? eastward(lon) : lon);
}

function layerOf(feature, coordsToLatLng) {
  const { role, km, label } = feature.properties;
  const isPoint = feature.geometry.type === "Point";
  // A click inside an outline is a question about the point, not about the outline.
  const style = { ...STYLES[role], interactive: isPoint && !km, bubblingMouseEvents: false };
  if (isPoint && role === "main") style.fillOpacity = 0.9;
  const layer = L.geoJSON(feature, {
    style,
    coordsToLatLng,
    interactive: style.interactive,
    pointToLayer: (_, position) => km ? L.circle(position, { ...style, radius: km * 1000 }) : L.circleMarker(position, style),
  });
  if (style.interactive) layer.bindPopup(() => entry(feature.properties));
  return { layer, role, label, named: style.interactive };
}

function nameSome(map, drawn) {
  const taken = [];
  const points = drawn.filter((each) => each.named).sort((a, b) => (b.role === "main") - (a.role === "main"));
  const crowded = points.filter(({ layer }) => map.getBounds().contains(layer.getBounds())).length > CROWDED;
  for (const { layer, label } of points) {
    layer.unbindTooltip();
    const at = map.latLngToContainerPoint(layer.getBounds().getCenter());
    const box = L.bounds(at.add([-6, -11]), at.add([label.length * 7 + 10, 11]));
    const fits = L.bounds([0, 0], map.getSize()).contains(box) && !taken.some((other) => other.intersects(box));
    if (fits && !crowded && taken.length < NAMES_SHOWN) {
      taken.push(box);
      layer.bindTooltip(element("span", {}, label), { permanent: true, direction: "right", offset: [4, 0], className: "name" });
    }
  }
}

function offerBaseMap(map, { tiles, credit, tilesLabel }) {
  const attribution = element("span", {}, credit).innerHTML;
  const layer = L.tileLayer(tiles, { attribution, maxZoom: 18 });
  const box = element("input", { type: "checkbox", onchange: () => box.checked ? layer.addTo(map) : layer.remove() });
  const control = L.control({ position: "topright" });
  control.onAdd = () => {
    const label = element("label", { className: "base-map leaflet-bar" }, box, ` ${tilesLabel}`);
    L.DomEvent.disableClickPropagation(label);
    return label;
  };
  control.addTo(map);
}

async function tellWhatWasAt(map, position, { at, heading, nothing }) {
  const address = new URL(at, location.href);
  const { lat, lng } = position.wrap();
  address.searchParams.set("at", `${Math.max(-90, Math.min(90, lat)).toFixed(5)},${lng.toFixed(5)}`);
  const { results = [] } = await (await fetch(address)).json();
  const rows = results.length ? results.map(entry) : [element("div", {}, nothing)];
  map.openPopup(element("div", {}, element("b", {}, heading), ...rows), position);
}

async function draw(holder) {
  const { features } = await (await fetch(holder.dataset.source)).json();
  if (!features?.length) return;
  holder.hidden = false;
  const map = L.map(holder, { zoomControl: false, scrollWheelZoom: false, dragging: !L.Browser.mobile, zoomSnap: 0.25 }).setView([0, 0], 1);
  map.attributionControl.setPrefix(false);
  L.control.zoom({ zoomInTitle: holder.dataset.zoomIn, zoomOutTitle: holder.dataset.zoomOut }).addTo(map);
  holder.after(element("p", { className: "quiet" }, holder.dataset.hint));
  const place = placing(features);
  const drawn = features.map((feature) => layerOf(feature, place));
  drawn.forEach(({ layer }) => layer.addTo(map));
  const inView = L.featureGroup(drawn.filter(({ role }) => role !== "context").map(({ layer }) => layer));
  map.fitBounds(inView.getBounds(), { paddingTopLeft: [48, 48], paddingBottomRight: [28, 28], maxZoom: 11, animate: false });
  L.control.scale({ imperial: false }).addTo(map);
  nameSome(map, drawn);
  map.on("moveend", () => nameSome(map, drawn));
  map.on("click", (event) => tellWhatWasAt(map, event.latlng, holder.dataset));
  if (holder.dataset.tiles) offerBaseMap(map, holder.dataset);
}

document.querySelectorAll(".map[data-source]").forEach(draw);
