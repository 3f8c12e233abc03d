// Typesets the formulas in written.html. Students wrote them, so TeX gets no links and no styles.
window.MathJax = {
  tex: {
    packages: ["base", "ams", "boldsymbol", "braket", "cancel", "color", "gensymb", "mathtools",
      "newcommand", "noerrors", "noundefined", "textmacros", "upgreek"],
  },
  svg: { fontCache: "local" },
  options: { enableMenu: false },
  startup: {
    typeset: false,
    pageReady: () => {
      for (const answer of document.querySelectorAll(".answer, .prompt")) {
        const formulas = answer.querySelectorAll("[data-tex]");
        // Afresh, so that one student's \def cannot change another's answer.
        if (formulas.length) MathJax.startup.getComponents();
        formulas.forEach(typeset);
      }
      MathJax.startup.document.updateDocument(); // adds its style sheet
      document.documentElement.dataset.typeset = "done";
    },
  },
};

function typeset(formula) {
  try {
    const display = "display" in formula.dataset;
    const drawn = MathJax.startup.document.convert(formula.dataset.tex, { display });
    // \mmlToken can make a link even so.
    drawn.querySelectorAll("a").forEach((link) => link.replaceWith(...link.childNodes));
    formula.replaceChildren(drawn);
  } catch {
    // Its source stays in view.
  }
}
