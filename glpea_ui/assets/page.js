// A browser that translates a page puts a font element in the place of each text node. React goes on
// writing to the node that it knows, so the old words would stay on the screen. This puts that
// node back whenever React touches it, and the browser then translates it anew.
function keepTranslationsFresh() {
  const standIns = new WeakMap();
  const restore = (text) => {
    if (text && !text.parentNode) standIns.get(text)?.replaceWith(text);
  };
  const changes = new MutationObserver((records) => records.forEach(({ target }) => restore(target)));
  new MutationObserver((records) => {
    for (const { addedNodes, removedNodes: [text], previousSibling, nextSibling } of records) {
      if (text?.nodeType !== Node.TEXT_NODE) continue;
      const font = [...addedNodes, previousSibling, nextSibling].find((node) => node?.nodeName === "FONT");
      if (!font) continue;
      standIns.set(text, font);
      changes.observe(text, { characterData: true });
    }
  }).observe(document.body, { childList: true, subtree: true });
  const { removeChild, insertBefore } = Node.prototype;
  Node.prototype.removeChild = function (child) {
    restore(child);
    return removeChild.call(this, child);
  };
  Node.prototype.insertBefore = function (node, next) {
    restore(next);
    return insertBefore.call(this, node, next);
  };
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

// Words for the style sheet, which can set text but not translate it.
function offerWords(words) {
  for (const [name, text] of Object.entries(words)) {
    document.documentElement.style.setProperty(`--${name}`, JSON.stringify(text));
  }
}

function start(data) {
  followLanguage(data.language);
  offerWords(data.words);
  if (!window.glpeaWatchesText) keepTranslationsFresh();
  window.glpeaWatchesText = true;
}
