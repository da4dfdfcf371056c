// Streamlit merges clicks that follow each other quickly. So those after the first of a double or
// triple click on Undo or Redo are counted here, and kept from the button.
export default function ({ setTriggerValue }) {
  function count(event) {
    const way = ["undo", "redo"].find((key) => event.target.closest(`.st-key-${key} button`));
    if (!way) return;
    if (event.detail < 2) {
      window.glpeaFirstClick = event.timeStamp;
      return;
    }
    event.stopPropagation();
    setTriggerValue("more", { way, first: window.glpeaFirstClick ?? 0, clicks: event.detail - 1 });
  }
  window.glpeaClickCounter?.abort();
  window.glpeaClickCounter = new AbortController();
  window.addEventListener("click", count, { capture: true, signal: window.glpeaClickCounter.signal });
}
