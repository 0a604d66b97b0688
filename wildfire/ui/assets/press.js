// deck.gl takes a press for a click only if it lasts under 250 ms by Date.now(), and Streamlit does
// not pass on the option that sets this. So a slower press that stayed put is replayed as an instant.
export default function () {
  const QUICK_MS = 150;
  const STILL_PX = 9;
  let press = null;

  const hasStrayed = ({ clientX, clientY }) =>
    Math.hypot(clientX - press.event.clientX, clientY - press.event.clientY) > STILL_PX;

  function onDown(event) {
    const onMap = event.target.matches?.("[data-testid=stDeckGlJsonChart] *:not(button, button *)");
    if (event.isTrusted) press = onMap && event.button === 0 ? { event, began: Date.now() } : null;
  }

  function onMove(event) {
    if (press && hasStrayed(event)) press = null;
  }

  function onUp(event) {
    if (!event.isTrusted || !press) return;
    const { event: down, began } = press;
    const isSlow = Date.now() - began > QUICK_MS && !hasStrayed(event);
    press = null;
    if (!isSlow) return;
    event.stopImmediatePropagation();
    const [now, instant] = [Date.now, Date.now()];
    Date.now = () => instant;
    try {
      event.target.dispatchEvent(new PointerEvent("pointercancel", event));
      down.target.dispatchEvent(new PointerEvent("pointerdown", down));
      down.target.dispatchEvent(new PointerEvent("pointerup", event));
    } finally {
      Date.now = now;
    }
  }

  const listeners = Object.entries({ pointerdown: onDown, pointermove: onMove, pointerup: onUp });
  for (const [type, listener] of listeners) addEventListener(type, listener, true);
  return () => listeners.forEach(([type, listener]) => removeEventListener(type, listener, true));
}
