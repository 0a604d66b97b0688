// The browser's side of quick_map.py. Streamlit calls it again whenever the scene changes.

const loads = (window.quickMapLoads ??= new Map());

function load(tag, attributes) {
  const url = attributes.src ?? attributes.href;
  const started = () =>
    new Promise((onload, onerror) => {
      document.head.append(Object.assign(document.createElement(tag), attributes, { onload, onerror }));
    });
  if (!loads.has(url)) loads.set(url, started());
  return loads.get(url);
}

function gridLines(rows) {
  const lines = new Map();
  for (const row of rows) {
    if (!lines.has(row.id)) lines.set(row.id, { ...row, pieces: [] });
    lines.get(row.id).pieces.push(row.ends.map(leafletBase.latLng));
  }
  return [...lines.values()].map(({ pieces, colour, width, tip }) =>
    L.polyline(pieces, { color: `rgb(${colour})`, weight: width, lineCap: "butt", tip }),
  );
}

function plants(rows) {
  return rows.map(({ at, colour, radius, tip }) => {
    const style = { radius, stroke: false, fillColor: leafletBase.css(colour), fillOpacity: 1 };
    return L.circleMarker(leafletBase.latLng(at), { ...style, tip });
  });
}

function shapes(features, named) {
  const made = features.flatMap((feature) => leafletBase.shape(feature, "overlayPane").getLayers());
  for (const layer of made) {
    const { id, tip } = layer.feature.properties;
    Object.assign(layer.options, { tip, id: named ? id : "" });
  }
  return made;
}

function tag({ at, text, colour, side, id, tip }) {
  const html = leafletBase.asText(text);
  html.style.background = colour;
  const icon = L.divIcon({ html, className: `tag ${side}`, iconSize: [0, 0] });
  return L.marker(leafletBase.latLng(at), { icon, id, tip, keyboard: false });
}

class QuickMap {
  constructor(element, scene) {
    // Every click is an answer, so a double click does not zoom.
    const options = { zoomSnap: 0, zoomControl: false, doubleClickZoom: false };
    this.map = L.map(element, { ...options, renderer: L.canvas({ tolerance: 2 }), preferCanvas: true });
    const fit = () => {
      if (!element.isConnected) return this.map.remove();
      this.map.invalidateSize().fitBounds(leafletBase.latLngBounds(scene.bounds), { animate: false });
    };
    const sizes = new ResizeObserver(fit);
    this.map.on("unload", () => sizes.disconnect());
    sizes.observe(element);
    fit();
    leafletBase.start(this.map, scene.base);
    this.shown = L.featureGroup().addTo(this.map);
    this.picture = L.layerGroup().addTo(this.map);
    const tooltip = L.tooltip({ offset: [12, 0] });
    this.shown
      .on("mousemove", ({ propagatedFrom: layer, latlng }) => {
        tooltip.setContent(leafletBase.asText(layer.options.tip)).setLatLng(latlng).addTo(this.map);
      })
      .on("mouseout", () => tooltip.remove())
      .on("click", ({ propagatedFrom: layer, latlng }) => {
        this.onClick({ id: layer.options.id ?? "", lon: latlng.lng, lat: latlng.lat });
      });
  }

  show(scene, [ground, lines, dots, overlays]) {
    this.picture.clearLayers();
    if (scene.picture) leafletBase.picture(scene.picture).addTo(this.picture);
    this.shown.clearLayers();
    const layers = [shapes(ground), gridLines(lines), plants(dots), shapes(overlays, true), scene.tags.map(tag)];
    for (const layer of layers.flat()) this.shown.addLayer(layer);
  }
}

export default function ({ data: [scene], parentElement, setTriggerValue }) {
  const wanted = JSON.stringify(scene);
  const base = JSON.stringify(scene.base);
  let element = parentElement.querySelector(".quick-map");
  if (element?.base !== base) {
    element?.remove();
    element = Object.assign(document.createElement("div"), { className: "quick-map", base });
    parentElement.append(element);
  }
  element.style.height = `${scene.height}px`;
  element.onMapClick = (click) => setTriggerValue("click", click);
  if (element.wanted === wanted) return;
  element.wanted = wanted;

  const rows = [scene.ground, scene.lines, scene.plants, scene.overlays].map((url) =>
    url ? fetch(url).then((response) => response.json()) : [],
  );
  const code = [
    ...scene.styles.map((href) => load("link", { rel: "stylesheet", href })),
    ...scene.scripts.map((src) => load("script", { src, async: false })),
  ];
  Promise.all([Promise.all(rows), ...code]).then(([fetched]) => {
    if (element.wanted !== wanted || !element.isConnected) return;
    element.quickMap ??= new QuickMap(element, scene);
    element.quickMap.onClick = (click) => element.onMapClick(click);
    element.quickMap.show(scene, fetched);
  });
}
