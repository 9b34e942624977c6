// Draws the places of the listed records. Without tiles, a grid of degrees stands in for the map.
const element = document.getElementById("map");
element.hidden = false;
const map = L.map(element, { maxZoom: element.dataset.tiles ? 18 : 9 });
if (element.dataset.tiles) {
  const credit = document.createElement("span");
  credit.textContent = element.dataset.credit;
  L.tileLayer(element.dataset.tiles, { attribution: credit.outerHTML }).addTo(map);
} else {
  const grid = { color: "#8aa", weight: 0.5, interactive: false };
  for (let degrees = -180; degrees <= 180; degrees += 10) {
    L.polyline([[-85, degrees], [85, degrees]], grid).addTo(map);
    if (Math.abs(degrees) <= 80) L.polyline([[degrees, -180], [degrees, 180]], grid).addTo(map);
  }
}

const bounds = L.latLngBounds([]);
const linksByPlace = new Map();
for (const link of document.querySelectorAll("[data-places]")) {
  for (const place of JSON.parse(link.dataset.places)) {
    linksByPlace.set(String(place), [...(linksByPlace.get(String(place)) ?? []), link]);
  }
}
for (const [place, links] of linksByPlace) {
  const [west, south, east, north] = place.split(",").map(Number);
  const corners = [[south, west], [north, east < west ? east + 360 : east]];
  const style = { color: "#1d5c63", weight: 2, className: "place" };
  const isPoint = west === east && south === north;
  const mark = isPoint
    ? L.circleMarker(corners[0], { ...style, radius: 6 + Math.min(links.length, 10), fillOpacity: 0.5 })
    : L.rectangle(corners, { ...style, fill: false });
  const list = document.createElement("ul");
  for (const link of links) list.appendChild(document.createElement("li")).append(link.cloneNode(true));
  mark.bindPopup(list, { maxHeight: 200 }).addTo(map);
  bounds.extend(corners);
}
if (bounds.isValid()) map.fitBounds(bounds, { padding: [30, 30] });
else map.fitWorld();

const area = document.getElementById("area");
if (area) area.hidden = false;
area?.addEventListener("click", () => {
  const view = map.getBounds();
  const isWholeWorld = view.getEast() - view.getWest() >= 360;
  const [from, to] = [view.getSouthWest().wrap(), view.getNorthEast().wrap()];
  const box = [isWholeWorld ? -180 : from.lng, Math.max(from.lat, -90), isWholeWorld ? 180 : to.lng, Math.min(to.lat, 90)];
  searchWith({ bbox: box.map((degrees) => degrees.toFixed(2)).join(",") });
});

const nearest = document.getElementById("nearest");
if (nearest) nearest.hidden = false;
nearest?.addEventListener("click", () => {
  const centre = map.getCenter().wrap();
  searchWith({ near: `${centre.lat.toFixed(4)},${centre.lng.toFixed(4)}`, sort: "distance" });
});

function searchWith(changes) {
  const address = new URL(location);
  for (const [name, value] of Object.entries(changes)) address.searchParams.set(name, value);
  address.searchParams.delete("offset");
  location.assign(address);
}
