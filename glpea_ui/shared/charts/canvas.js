// Draws a figure into an element that lasts, so that Plotly updates it in place.

const TOOLS_2D = ["zoom2d", "pan2d", "resetScale2d", "toImage"];
const TOOLS_3D = ["zoom3d", "tableRotation", "resetCameraDefault3d", "toImage"];
const NARROW = 520;
const INK = '"rgb(1,1,1)"'; // As in style.py: it stands for the colour of the page's text.

const pause = (milliseconds) => new Promise((next) => setTimeout(next, milliseconds));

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
function turn() {
  const mine = window.glpeaTurn;
  const shown = () => new Promise((next) => requestAnimationFrame(() => setTimeout(next)));
  window.glpeaTurn = Promise.resolve(mine).then(() => (document.hidden ? null : shown()));
  return mine;
}

const slider = (key) => document.querySelector(`.st-key-${key} input[type=range]`);

// The figure that was sent ahead for where a slider now stands, or else the server's last.
function wantedFigure({ wanted }) {
  const ahead = wanted.ahead.find(([key, value]) => Math.abs(slider(key)?.value - value) < 1e-9);
  return ahead?.[2] ?? wanted.figure;
}

async function paint(chart) {
  const Plotly = await loadPlotly(chart.wanted.library);
  if (!chart.drawn) await turn();
  const { color, fontFamily, fontSize } = getComputedStyle(chart);
  const [figure, isNarrow] = [wantedFigure(chart), chart.offsetWidth < NARROW];
  const stamp = color + isNarrow + figure;
  // Redrawing in the middle of a drag would drop the zoom or the turn.
  if (chart.held || chart.busy || chart.drawn === stamp || !chart.isConnected) return;
  const { data, layout, narrow } = JSON.parse(figure.replaceAll(INK, `"${color}"`));
  if (isNarrow) Object.assign(layout, narrow);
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
    chart.sliding.disconnect();
    Plotly.purge(chart);
  }, 1000);
}

function show(parent, data, report) {
  const chart =
    parent.querySelector(".glpea-chart") ??
    parent.appendChild(Object.assign(document.createElement("div"), { className: "glpea-chart" }));
  // The height is for a laptop. A larger screen gets more.
  chart.style.height = `clamp(${data.height}px, ${data.height / 7.8}vh, ${1.35 * data.height}px)`;
  chart.setAttribute("role", "figure");
  chart.setAttribute("aria-label", data.label);
  chart.tabIndex = 0; // Or else a tab's panel looks at every point for something that takes focus.
  Object.assign(chart, { wanted: data, report });
  chart.sliding ??= new MutationObserver(() => paint(chart));
  for (const input of data.ahead.map(([key]) => slider(key)).filter(Boolean)) {
    chart.sliding.observe(input, { attributeFilter: ["aria-valuetext"] });
  }
  paint(chart);
}

// Ask until the server answers with other data: a request is lost if the connection drops.
async function askAgain(parent, data, ask) {
  parent.asking = data;
  await loadPlotly(data.library);
  await pause(1000 * data.again);
  await turn();
  while (parent.isConnected && parent.asking === data) {
    const drawing = [...document.querySelectorAll(".glpea-chart")].some((chart) => chart.busy);
    if (!drawing) ask();
    await pause(drawing ? 20 : 3000);
  }
}

// The server holds tables back until it hears this, so say it even if Plotly fails to load.
async function sayReady(parent, data, say) {
  parent.asking = data;
  await loadPlotly(data.library).catch(console.error);
  await pause(0); // The charts take their turns first.
  await turn();
  while (data.awaited && parent.isConnected && parent.asking === data) {
    say();
    await pause(5000);
  }
}

export default function ({ parentElement, data, setTriggerValue }) {
  if (data.figure) show(parentElement, data, (click) => setTriggerValue("click", click));
  else if (data.again) askAgain(parentElement, data, () => setTriggerValue("due", true));
  else sayReady(parentElement, data, () => setTriggerValue("ready", true));
}
