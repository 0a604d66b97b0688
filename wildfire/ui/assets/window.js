// Tells the server the size of the window, so that maps can fill a projector.
export default function ({ data, parentElement, setStateValue }) {
  const STEP_PX = 40;
  let timer;
  // The size for which the page was last drawn.
  (parentElement.host ?? parentElement).dataset.size = data;

  function measure() {
    const size = [innerWidth, innerHeight].map((px) => Math.floor(px / STEP_PX) * STEP_PX);
    if (String(size) !== String(data)) setStateValue("size", size);
  }

  function onResize() {
    clearTimeout(timer);
    timer = setTimeout(measure, 400);
  }

  measure();
  addEventListener("resize", onResize);
  return () => removeEventListener("resize", onResize);
}
