// Draws a figure into an element that lasts, so that Plotly updates it in place.

const TOOLS_2D = ["zoom2d", "pan2d", "resetScale2d", "toImage"];
const TOOLS_3D = ["zoom3d", "tableRotation", "resetCameraDefault3d", "toImage"];
const NARROW = 520;
const INK = '"rgb(1,1,1)"'; // As in style.py: it stands for the colour of the page's text.
const PHONE = matchMedia("(max-width: 640px), (pointer: coarse)");

function loadPlotly(path) {
  window.glpeaPlotly ??= import(new URL(path, document.baseURI)).then(
    () => window.Plotly,
    (cause) => {
      window.glpeaPlotly = null;
      throw new Error("Plotly could not be loaded.", { cause });
    },
  );
  return window.glpeaPlotly;
}

// Charts take turns, so that the first is on the screen while the others are being drawn.
function inTurn(draw) {
  const shown = () => new Promise((next) => requestAnimationFrame(() => setTimeout(next)));
  const mine = Promise.resolve(window.glpeaTurn).then(draw);
  window.glpeaTurn = mine.catch(() => {}).then(() => (document.hidden ? null : shown()));
  return mine;
}

// Plotly's "~s" knows only k, M and G. This writes ticks as the language does: 180M, or 1.8亿.
function compactTicks(axis, lang) {
  if (axis?.tickformat !== "~s" || lang === "en") return;
  const { format } = new Intl.NumberFormat(lang, { notation: "compact", maximumSignificantDigits: 7 });
  axis.tickformat = "~f";
  // A table of aliases that fills itself as Plotly asks it, since a zoom brings new ticks.
  axis.labelalias = {
    hasOwnProperty(text) {
      const number = Number(text.replace("−", "-"));
      return !isNaN(number) && (this[text] = format(number).replace("-", "−"));
    },
  };
}

async function draw(chart, Plotly) {
  const { color, fontFamily, fontSize } = getComputedStyle(chart);
  const { figure, lang, words } = chart.wanted;
  const isNarrow = chart.offsetWidth < NARROW;
  const stamp = color + isNarrow + PHONE.matches + lang + figure;
  // Redrawing in the middle of a drag would drop the zoom or the turn.
  if (chart.held || chart.drawn === stamp || !chart.isConnected) return;
  const { data, layout, narrow } = JSON.parse(figure.replaceAll(INK, `"${color}"`));
  if (isNarrow) Object.assign(layout, narrow);
  if (PHONE.matches && !layout.scene) layout.dragmode = false; // A finger scrolls the page.
  layout.font = { color, family: fontFamily, size: 0.82 * parseFloat(fontSize) };
  for (const side of layout.margin?.autoexpand === false ? "ltb" : "") {
    layout.margin[side] *= parseFloat(fontSize) / 16; // Fixed margins are for the usual font.
  }
  for (const part of [...Object.values(layout), ...Object.values(layout.scene ?? {})]) {
    compactTicks(part?.colorbar ?? part, lang);
  }
  const camera = chart._fullLayout?.scene?._scene?.getCamera();
  if (layout.scene && camera) layout.scene.camera = camera;
  const first = !chart.drawn;
  chart.drawn = stamp;
  await Plotly.react(chart, data, layout, {
    displaylogo: false,
    displayModeBar: PHONE.matches ? false : "hover", // With no mouse it would stay over the data.
    showTips: false,
    scrollZoom: false,
    modeBarButtons: [layout.scene ? TOOLS_3D : TOOLS_2D],
    locale: lang,
    locales: { [lang]: { dictionary: words } },
  });
  if (first) attach(chart, Plotly);
}

// A chart waits for one turn at most, and then draws the newest figure: a slow machine skips frames.
async function paint(chart) {
  const Plotly = await loadPlotly(chart.wanted.library);
  if (chart.waiting) return;
  chart.waiting = true;
  await inTurn(() => draw(Object.assign(chart, { waiting: false }), Plotly));
}

function attach(chart, Plotly) {
  chart.on("plotly_click", ({ points: [point] }) => {
    if (point.data.meta?.pick) chart.report({ pick: point.data.meta.pick, row: point.pointIndex });
  });
  chart.addEventListener("pointerdown", () => {
    chart.held = true;
    const release = () => setTimeout(() => { chart.held = false; paint(chart); }, 50);
    for (const end of ["pointerup", "pointercancel"]) window.addEventListener(end, release, { once: true });
  });
  const resizing = new ResizeObserver(() => {
    const { width, height } = chart._fullLayout;
    const change = Math.abs(chart.offsetWidth - width) + Math.abs(chart.offsetHeight - height);
    if (chart.offsetWidth && change > 2) Plotly.Plots.resize(chart);
  });
  resizing.observe(chart);
  // Follow a change of theme or width, and free the memory once the chart has left the page.
  const timer = setInterval(() => {
    if (chart.isConnected) return paint(chart);
    clearInterval(timer);
    resizing.disconnect();
    Plotly.purge(chart);
  }, 1000);
}

export default function ({ parentElement: parent, data, setTriggerValue }) {
  const chart =
    parent.querySelector(".glpea-chart") ??
    parent.appendChild(Object.assign(document.createElement("div"), { className: "glpea-chart" }));
  // The height is for a laptop. A larger screen gets more.
  chart.style.height = `clamp(${data.height}px, ${data.height / 7.8}vh, ${1.35 * data.height}px)`;
  chart.setAttribute("role", "figure");
  chart.setAttribute("aria-label", data.label);
  chart.tabIndex = 0; // Or else a tab's panel looks at every point for something that takes focus.
  paint(Object.assign(chart, { wanted: data, report: (click) => setTriggerValue("click", click) }));
}
