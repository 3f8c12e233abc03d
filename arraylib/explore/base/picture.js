// The browser half of picture.py. Read-outs and code are set as text, never as HTML.

function add(parent, tag, className = "", text = "") {
  const node = parent.appendChild(document.createElement(tag));
  node.className = className;
  node.textContent = text;
  return node;
}

// Text that is set again is laid out again, even if it is the same.
function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

function showReadouts(row, readouts) {
  while (row.children.length > readouts.length) row.lastChild.remove();
  readouts.forEach(([label, value], index) => {
    let item = row.children[index];
    if (!item) {
      item = add(row, "div");
      add(item, "div", "al-label");
      add(item, "div", "al-value");
    }
    setText(item.firstChild, label);
    setText(item.lastChild, value);
  });
}

// Its bitmaps are decoded before it is shown, so that nothing flickers.
async function parseOverlay(text) {
  const svg = new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
  svg.setAttribute("width", "100%");
  svg.setAttribute("height", "100%");
  for (const { href } of svg.querySelectorAll("image")) {
    await Object.assign(new Image(), { src: href.baseVal }).decode().catch(() => {});
  }
  return svg;
}

function render({ model, el }) {
  const stage = add(el, "div", "al-stage");
  const background = add(stage, "img", "al-background");
  background.src = URL.createObjectURL(new Blob([model.get("background")], { type: "image/png" }));
  background.alt = model.get("alt");
  // A shadow root keeps matplotlib's ids and styles from the page and from other explorers.
  const overlay = add(stage, "div", "al-overlay").attachShadow({ mode: "open" });
  overlay.host.setAttribute("aria-hidden", "true");
  const showSolids = addSolids(stage, model.get("solids"));
  const readouts = add(el, "div", "al-readouts");
  const warning = add(el, "div", "al-warning");
  warning.setAttribute("role", "status");
  const details = add(el, "details", "al-code");
  details.open = model.get("code_open");
  add(details, "summary", "", "This array as code");
  const code = add(details, "pre");

  // Of the frames that arrive while one is being prepared, only the newest is drawn.
  let drawing = false;
  let framesShown = 0;
  async function draw() {
    if (drawing) return;
    drawing = true;
    try {
      for (let frame; frame !== model.get("frame"); ) {
        frame = model.get("frame");
        overlay.replaceChildren(await parseOverlay(frame.svg));
        showSolids(frame.solids);
        showReadouts(readouts, frame.readouts);
        setText(warning, frame.warning && `⚠ ${frame.warning}`);
        setText(code, frame.code);
        stage.dataset.frame = ++framesShown;
      }
    } finally {
      drawing = false;
    }
  }

  model.on("change:frame", draw);
  draw();
  return () => {
    model.off("change:frame", draw);
    URL.revokeObjectURL(background.src);
  };
}

export default { render };
