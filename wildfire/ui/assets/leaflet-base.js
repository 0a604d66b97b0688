// The browser's side of leaflet_base.py: land, borders, place names, and overlays as Leaflet layers.

var leafletBase = (() => {
  const PANES = { land: 190, borders: 210, picture: 220, backdrop: 230, words: 450 };

  const css = ([red, green, blue, alpha]) => `rgba(${red},${green},${blue},${alpha / 255})`;
  const latLng = ([lon, lat]) => L.latLng(lat, lon);
  const latLngBounds = ([west, south, east, north]) => L.latLngBounds([south, west], [north, east]);
  const picture = ([url, bounds]) => L.imageOverlay(url, latLngBounds(bounds), { pane: "picture" });

  function asText(words, colour) {
    const span = document.createElement("span");
    span.textContent = words;
    if (colour) span.style.color = colour;
    return span;
  }

  function written(at, words, colour) {
    const icon = L.divIcon({ html: asText(words, colour), className: "words", iconSize: [0, 0] });
    return L.marker(at, { icon, interactive: false, keyboard: false, pane: "words" });
  }

  // One overlay's GeoJSON feature. It takes the pointer only if it has a tip.
  function shape(feature, pane) {
    const { stroke, fill, width, dashed, text, tip } = feature.properties;
    const interactive = Boolean(tip);
    const isPoint = feature.geometry.type === "Point";
    const style = {
      color: css(stroke),
      weight: width,
      dashArray: dashed ? "7 6" : null,
      fill: isPoint || fill[3] > 0 || (interactive && !width), // unseen ground takes the pointer too
      fillColor: css(isPoint ? stroke : fill),
      fillOpacity: 1,
    };
    const pointToLayer = (_, at) =>
      text ? written(at, text, css(stroke)) : L.circleMarker(at, { pane, radius: width / 2, interactive });
    return L.geoJSON(feature, { pane, style, pointToLayer, interactive });
  }

  function backdrop(features, pane) {
    const layers = features.map((feature) => {
      const [layer, { tip }] = [shape(feature, pane), feature.properties];
      return tip ? layer.bindTooltip(asText(tip), { sticky: true }) : layer;
    });
    return L.layerGroup(layers);
  }

  function nameTheLargest(map, names, places) {
    const view = map.getBounds();
    const taken = [];
    names.clearLayers();
    for (const { text, at } of places.filter(({ at }) => view.contains(latLng(at)))) {
      const pixel = map.latLngToContainerPoint(latLng(at));
      const near = (other) => Math.abs(other.x - pixel.x) < 115 && Math.abs(other.y - pixel.y) < 38;
      if (!taken.some(near)) {
        taken.push(pixel);
        names.addLayer(written(latLng(at), text));
      }
    }
  }

  function start(map, setup) {
    for (const [pane, z] of Object.entries(PANES)) map.createPane(pane).style.zIndex = z;
    map.attributionControl.setPrefix("");
    L.control.zoom({ position: "bottomright" }).addTo(map);
    L.control.scale({ metric: false }).addTo(map);
    if (setup.tiles) L.tileLayer(setup.tiles.url, setup.tiles).addTo(map);

    let isRemoved = false;
    map.on("unload", () => (isRemoved = true));
    async function load(url, show) {
      const content = await (await fetch(url)).json();
      if (!isRemoved) show(content);
    }
    for (const pane of ["land", "borders"]) {
      load(setup[pane], (features) => backdrop(features, pane).addTo(map));
    }
    load(setup.places, (places) => {
      const names = L.layerGroup().addTo(map);
      map.on("moveend", () => nameTheLargest(map, names, places));
      nameTheLargest(map, names, places);
    });
  }

  return { asText, backdrop, css, latLng, latLngBounds, picture, shape, start };
})();
