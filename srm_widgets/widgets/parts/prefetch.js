// Has no view. In JupyterLab it fetches bqplot, and the MathJax with which every control's label is typeset.

export default {
  initialize({ model }) {
    const manager = model.widget_manager;
    if (!manager?.rendermime) return;
    // What cannot be had here is asked for again, and reported, by the first chart.
    manager.loadClass("Figure", "bqplot", "*").catch(() => {});
    manager.loadClass("LinearScale", "bqscales", "*").catch(() => {});
    manager.rendermime.latexTypesetter?.typeset(document.createElement("div"));
  },
};
