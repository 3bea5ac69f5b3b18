// Has no view. JupyterLab typesets every control's label, and would fetch MathJax for that just as the plot is drawn.

export default {
  initialize({ model }) {
    model.widget_manager?.rendermime?.latexTypesetter?.typeset(document.createElement("div"));
  },
};
