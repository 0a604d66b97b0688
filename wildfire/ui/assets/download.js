// Presses the unseen download button whose key is `data`, once, as soon as it has been drawn.
export default function ({ data: key }) {
  const pressed = (window.pressedDownloads ??= new Set());
  const timer = setInterval(() => {
    const button = document.querySelector(`.st-key-${key} button:enabled`);
    if (button && !pressed.has(key)) {
      pressed.add(key);
      button.click();
    }
    if (pressed.has(key)) clearInterval(timer);
  }, 50);
  return () => clearInterval(timer);
}
