// Draws a figure into an element that lasts, so that Plotly updates it in place.

const TOOLS_2D = ["zoom2d", "pan2d", "resetScale2d", "toImage"];
const TOOLS_3D = ["zoom3d", "tableRotation", "resetCameraDefault3d", "toImage"];

function loadPlotly(url) {
  window.glpeaPlotly ??= new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src: url });
    script.onload = () => resolve(window.Plotly);
    script.onerror = () => {
      window.glpeaPlotly = null;
      reject(new Error("Plotly could not be loaded."));
    };
    document.head.append(script);
  });
  return window.glpeaPlotly;
}

// Charts take turns, so that the first is on the screen while the others are being drawn.
function turn() {
  const mine = window.glpeaTurn;
  window.glpeaTurn = Promise.resolve(mine).then(
    () => new Promise((next) => requestAnimationFrame(() => setTimeout(next))),
  );
  return mine;
}

async function paint(chart) {
  const Plotly = await loadPlotly(chart.wanted.library);
  if (!chart.drawn) await turn();
  const { color, fontFamily, fontSize } = getComputedStyle(chart);
  const stamp = color + chart.wanted.figure;
  // Redrawing in the middle of a drag would drop the zoom or the turn.
  if (chart.held || chart.busy || chart.drawn === stamp || !chart.isConnected) return;
  const { data, layout } = JSON.parse(chart.wanted.figure);
  layout.font = { color, family: fontFamily, size: 0.82 * parseFloat(fontSize) };
  const camera = chart._fullLayout?.scene?._scene?.getCamera();
  if (layout.scene && camera) layout.scene.camera = camera;
  const first = !chart.drawn;
  Object.assign(chart, { busy: true, drawn: stamp });
  const began = performance.now();
  try {
    await Plotly.react(chart, data, layout, {
      displaylogo: false,
      showTips: false,
      scrollZoom: false,
      modeBarButtons: [layout.scene ? TOOLS_3D : TOOLS_2D],
    });
    if (first) attach(chart, Plotly);
  } finally {
    // Rest for as long as that took, so that a slow machine skips frames and still feels a slider.
    const rest = Math.min(performance.now() - began, 300);
    setTimeout(() => paint(Object.assign(chart, { busy: false })), rest);
  }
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
  const resizing = new ResizeObserver(() => chart.offsetWidth && Plotly.Plots.resize(chart));
  resizing.observe(chart);
  // Follow a change of theme, and free the memory once the chart has left the page.
  const timer = setInterval(() => {
    if (chart.isConnected) return paint(chart);
    clearInterval(timer);
    resizing.disconnect();
    Plotly.purge(chart);
  }, 1000);
}

export default function ({ parentElement, data, setTriggerValue }) {
  if (!data.figure) {
    const report = () => data.awaited && setTriggerValue("ready", true);
    return void loadPlotly(data.library).then(turn).then(() => setTimeout(report, 300));
  }
  const chart =
    parentElement.querySelector(".glpea-chart") ??
    parentElement.appendChild(Object.assign(document.createElement("div"), { className: "glpea-chart" }));
  // The height is for a laptop. A projector gets more.
  chart.style.height = `clamp(${data.height}px, ${data.height / 7.8}vh, ${1.35 * data.height}px)`;
  chart.setAttribute("role", "figure");
  chart.setAttribute("aria-label", data.label);
  Object.assign(chart, { wanted: data, report: (click) => setTriggerValue("click", click) });
  paint(chart);
}
