// Notes when a slider's move passes each stage, from the key to the frame on the screen.
const now = () => performance.now();
let times = null;
const note = (stage, time = now()) => times && (times[stage] ??= time);

window.WebSocket = class extends WebSocket {
  constructor(...given) {
    super(...given);
    this.addEventListener("message", ({ data, timeStamp }) => {
      if (!times?.sent) return;
      note("begun", timeStamp);
      if (new TextDecoder().decode(data).includes(times.ghost)) note("arrived", timeStamp);
    });
  }

  send(data) {
    note("sent");
    super.send(data);
  }
};

// The run before the move is named `ghost` once the chart shows the run after it.
window.watchMove = (chart, ghost) => {
  const { react } = Plotly;
  Plotly.react = (target, data, ...rest) => {
    const [run, before] = data.toReversed();
    if (target !== chart || before.name !== ghost || !run.x.length) return react(target, data, ...rest);
    Plotly.react = react;
    note("drawing");
    const drawn = react(target, data, ...rest);
    drawn.then(() => requestAnimationFrame(() => {
      note("shown");
      window.moved = times;
      times = null;
    }));
    return drawn;
  };
  window.moved = null;
  const pressed = ({ timeStamp }) => (times = { ghost, pressed: timeStamp });
  window.addEventListener("keydown", pressed, { once: true, capture: true });
};
