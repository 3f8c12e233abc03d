// The browser half of picture.py. Everything from Python is set as text, never as HTML.

function add(parent, tag, className = "", text = "") {
  const node = parent.appendChild(document.createElement(tag));
  node.className = className;
  node.textContent = text;
  return node;
}

function render({ model, el }) {
  const stage = add(el, "div", "al-stage");
  const background = add(stage, "img", "al-background");
  background.src = URL.createObjectURL(new Blob([model.get("background")], { type: "image/png" }));
  background.alt = model.get("alt");
  let overlay = add(stage, "img", "al-overlay");
  const readouts = add(el, "div", "al-readouts");
  const warning = add(el, "div", "al-warning");
  warning.setAttribute("role", "status");
  const details = add(el, "details", "al-code");
  details.open = model.get("code_open");
  add(details, "summary", "", "This array as code");
  const code = add(details, "pre");

  function showText(frame) {
    readouts.replaceChildren();
    for (const [label, value] of frame.readouts) {
      const item = add(readouts, "div");
      add(item, "div", "al-label", label);
      add(item, "div", "al-value", value);
    }
    warning.textContent = frame.warning && `⚠ ${frame.warning}`;
    code.textContent = frame.code;
  }

  // A frame is decoded off screen and then swapped in, so nothing flickers. Of the frames that
  // arrive meanwhile, only the newest is drawn.
  let drawing = false;
  async function draw() {
    if (drawing) return;
    drawing = true;
    try {
      for (let shown; shown !== model.get("frame"); ) {
        shown = model.get("frame");
        const next = new Image();
        next.className = "al-overlay";
        next.alt = "";
        await new Promise((resolve, reject) => {
          next.onload = resolve;
          next.onerror = reject;
          next.src = URL.createObjectURL(new Blob([shown.svg], { type: "image/svg+xml" }));
        });
        overlay.replaceWith(next);
        URL.revokeObjectURL(overlay.src);
        overlay = next;
        showText(shown);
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
