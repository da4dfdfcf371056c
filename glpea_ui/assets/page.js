// Streamlit sends a table's edit 150 ms after the key that ended it. A click on a tab or a button
// before then would take the table away and lose the edit, so such a click is held back a moment.
function holdEarlyClicks() {
  const WAIT = 350;
  let edited = -WAIT;
  let held = null;
  for (const type of ["keydown", "paste"]) {
    window.addEventListener(type, (event) => {
      if (event.target.closest?.("#portal, .stDataFrame")) edited = performance.now();
    }, true);
  }
  for (const type of ["pointerdown", "mousedown", "pointerup", "mouseup", "click"]) {
    window.addEventListener(type, (event) => {
      if (!event.isTrusted) return;
      if (type === "pointerdown") {
        const ended = !document.querySelector("#portal input, #portal textarea");
        const early = ended && performance.now() - edited < WAIT;
        const control = (held = early ? event.target.closest("button, a, [role=tab]") : null);
        if (control) setTimeout(() => control.click(), WAIT);
      }
      if (held) {
        event.preventDefault();
        event.stopImmediatePropagation();
      }
      if (type === "click") held = null;
    }, true);
  }
}

export default function () {
  if (!window.glpeaHoldsClicks) holdEarlyClicks();
  window.glpeaHoldsClicks = true;
}
