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

function followLanguage({ lang, parameter, cookie }) {
  const DAYS = 400; // The most that browsers allow.
  document.documentElement.lang = lang;
  if (cookie) document.cookie = `${cookie}; path=/; max-age=${DAYS * 86400}; SameSite=Lax`;
  // Left in the address, it would undo the switch at the next reload.
  const address = new URL(location);
  if (cookie && address.searchParams.has(parameter)) {
    address.searchParams.delete(parameter);
    history.replaceState(history.state, "", address);
  }
}

export default function ({ data }) {
  followLanguage(data);
  if (!window.glpeaHoldsClicks) holdEarlyClicks();
  window.glpeaHoldsClicks = true;
}
