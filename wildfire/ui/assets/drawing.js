// The browser's side of drawing.py. The server owns every shape: this file shows what it is
// given, and reports each drawing or finished drag.

const drawing = (() => {
  const METRES_PER_MILE = 1609.344;
  const HINTS = {
    point: "Click to place it.",
    circle: "Drag from the centre outwards.",
    box: "Drag from corner to corner.",
    arrow: "Drag the way the wind blows.",
  };

  let map, stroke, scene;
  let inbox = null; // where replies go, and the time of the last that the server has answered
  let replies = []; // not yet answered
  let armedTool = null;
  let fittedTo = null;
  let pressed = false;
  let postponed = null;

  const { backdrop, latLng, latLngBounds } = leafletBase;

  function tellStreamlit(type, content) {
    parent.postMessage({ isStreamlitMessage: true, type: `streamlit:${type}`, ...content }, "*");
  }

  // This is how any Streamlit component sends its value. streamlit-folium would first wait for a
  // quarter of a second, in which the user's next click could overtake the drawing.
  function report(kind, points, index, radius = 0) {
    const lonLat = points.map(({ lng, lat }) => [lng, lat]);
    const radius_miles = radius / METRES_PER_MILE;
    const time = Math.max(Date.now(), (replies.at(-1)?.time ?? inbox.answered) + 1);
    replies = [...replies, { kind, points: lonLat, radius_miles, index, time, address: inbox.address }];
    postponed = null; // the answer to this brings a newer scene
    tellStreamlit("setComponentValue", { value: { replies }, dataType: "json" });
  }

  function reportLayer(kind, layer, index) {
    if (kind === "point") report(kind, [layer.getLatLng()], index);
    else if (kind === "circle") report(kind, [layer.getLatLng()], index, layer.getRadius());
    else report(kind, layer.getLatLngs().flat(), index);
  }

  // Shapes with handles

  function handle(at, title, onDrag, onDrop, style = "") {
    const icon = L.divIcon({ className: `handle ${style}`, iconSize: [16, 16] });
    const marker = L.marker(at, { icon, title, draggable: true }).addTo(scene);
    return marker.on("drag", () => onDrag(marker.getLatLng())).on("dragend", onDrop);
  }

  function eastOf(centre, metres) {
    return L.latLng(centre.lat, centre.toBounds(2 * metres).getEast());
  }

  function showCircle({ points, radius_miles, pinned }, index) {
    const radius = radius_miles * METRES_PER_MILE;
    const circle = L.circle(latLng(points[0]), { ...stroke, radius }).addTo(scene);
    const drop = () => reportLayer("circle", circle, index);
    const resize = (at) => circle.setRadius(at.distanceTo(circle.getLatLng()));
    // A circle of no radius still needs a handle that can be told from its centre's.
    const least = map.distance(map.containerPointToLatLng([0, 0]), map.containerPointToLatLng([14, 0]));
    const rim = (centre) => eastOf(centre, Math.max(least, circle.getRadius()));
    const edge = handle(rim(circle.getLatLng()), "Drag to resize the circle", resize, drop);
    const move = (at) => {
      circle.setLatLng(at);
      edge.setLatLng(rim(at));
    };
    if (!pinned) handle(circle.getLatLng(), "Drag to move the circle", move, drop, "point");
  }

  function arrowPath(tail, tip) {
    const [from, to] = [tail, tip].map((end) => map.project(end));
    const heading = Math.atan2(to.y - from.y, to.x - from.x);
    const barb = (turn) =>
      map.unproject(to.subtract([26 * Math.cos(heading + turn), 26 * Math.sin(heading + turn)]));
    return [[tail, tip], [barb(0.45), tip, barb(-0.45)]];
  }

  function showArrow({ points }, index) {
    let [tail, tip] = points.map(latLng);
    const line = L.polyline(arrowPath(tail, tip), { ...stroke, weight: 5 }).addTo(scene);
    const aim = (at) => line.setLatLngs(arrowPath(tail, (tip = at)));
    handle(tip, "Drag to aim the arrow", aim, () => report("arrow", [tail, tip], index), "point");
  }

  function showPoint({ points }, index) {
    const drop = () => reportLayer("point", marker, index);
    const marker = handle(latLng(points[0]), "Drag to move the point", () => {}, drop, "point");
  }

  function showOutline({ kind, points }, index) {
    const corners = points.map(latLng);
    const style = { ...stroke, editing: {}, original: {} }; // Leaflet.draw's editor reads both
    const layer = kind === "box" ? L.rectangle(corners, style) : L.polygon(corners, style);
    layer.addTo(scene).on("edit", () => reportLayer(kind, layer, index));
    layer.editing.enable();
  }

  const SHOW = {
    point: showPoint,
    circle: showCircle,
    arrow: showArrow,
    box: showOutline,
    polygon: showOutline,
  };

  // Tools

  function makeTool(kind) {
    const options = { shapeOptions: stroke, metric: false, feet: false, showArea: false };
    const icon = L.divIcon({ className: "handle point", iconSize: [16, 16] });
    const Arrow = L.Draw.SimpleShape.extend({
      _drawShape(at) {
        this._shape ??= L.polyline([], { ...stroke, weight: 5 }).addTo(map);
        this._shape.setLatLngs(arrowPath(this._startLatLng, at));
      },
      _fireCreatedEvent() {
        const layer = L.polyline(this._shape.getLatLngs()[0]);
        L.Draw.SimpleShape.prototype._fireCreatedEvent.call(this, layer);
      },
    });
    const tool = {
      point: () => new L.Draw.Marker(map, { icon }),
      circle: () => new L.Draw.Circle(map, { ...options, showRadius: false }),
      box: () => new L.Draw.Rectangle(map, options),
      polygon: () => new L.Draw.Polygon(map, { ...options, allowIntersection: false }),
      arrow: () => new Arrow(map, options),
    }[kind]();
    tool.type = kind;
    tool._initialLabelText = HINTS[kind];
    return tool;
  }

  function addToolbar(tools) {
    const bar = L.DomUtil.create("div", "tools");
    L.DomEvent.disableClickPropagation(bar);
    for (const [kind, label] of tools) {
      const tool = makeTool(kind);
      const button = L.DomUtil.create("button", "", bar);
      const press = (down) => {
        button.setAttribute("aria-pressed", down);
        map.getContainer().classList.toggle("armed", down);
      };
      button.textContent = label;
      tool.on("enabled", () => press(true)).on("disabled", () => press(false));
      button.onclick = () => {
        const wasArmed = tool.enabled();
        armedTool?.disable();
        armedTool = tool;
        if (!wasArmed) tool.enable();
      };
    }
    Object.assign(L.control({ position: "topleft" }), { onAdd: () => bar }).addTo(map);
  }

  // What drawing.py calls

  function start(leafletMap, setup) {
    map = leafletMap;
    stroke = { color: setup.colour, weight: 3, opacity: 1, fillOpacity: 0.2, interactive: false };
    map.getContainer().style.setProperty("--colour", setup.colour);
    leafletBase.start(map, setup.base);
    scene = L.layerGroup().addTo(map);

    addToolbar(setup.tools);
    addEventListener("pointerdown", () => (pressed = true), true);
    for (const release of ["pointerup", "pointercancel"]) {
      addEventListener(release, onRelease, true);
    }
    if (setup.click_places_point) {
      map.getContainer().classList.add("armed");
      map.on("click", ({ latlng }) => report("point", [latlng], null));
    }
    map.on(L.Draw.Event.CREATED, ({ layerType, layer }) => {
      // It stays in view until the server answers with what it made of it.
      scene.addLayer(layer);
      reportLayer(layerType, layer, null);
    });
    // streamlit-folium drops the scenes that arrive while its scripts load, so ask for the latest.
    tellStreamlit("componentReady", { apiVersion: 1 });
  }

  // News from a solve must not take a handle out of the user's hand, nor undo a drawing that
  // the server has yet to see.
  function show(_map, next) {
    inbox = next.inbox;
    replies = replies.filter(({ address, time }) => address === inbox.address && time > inbox.answered);
    if (replies.length) return;
    postponed = next;
    showPostponed();
  }

  function onRelease() {
    pressed = false;
    setTimeout(showPostponed, 50); // after Leaflet has ended the drag
  }

  function showPostponed() {
    if (pressed || !postponed) return;
    const { bounds, height, shapes, overlays, picture } = postponed;
    postponed = null;
    if (String([bounds, height]) !== fittedTo) {
      fittedTo = String([bounds, height]);
      map.getContainer().style.height = `${height}px`;
      map.invalidateSize().fitBounds(latLngBounds(bounds), { animate: false });
    }
    scene.clearLayers();
    if (picture) leafletBase.picture(picture).addTo(scene);
    backdrop(overlays, "backdrop").addTo(scene);
    shapes.forEach((shape, index) => SHOW[shape.kind](shape, index));
  }

  return { start, show };
})();
