// Has no view. In JupyterLab it fetches bqplot.

export default {
  initialize({ model }) {
    const manager = model.widget_manager;
    // Other front ends would look for a library of any version on the internet.
    if (!manager?.rendermime) return;
    // What cannot be had here is asked for again, and reported, by the first chart.
    manager.loadClass?.("Figure", "bqplot", "*").catch(() => {});
    manager.loadClass?.("LinearScale", "bqscales", "*").catch(() => {});
  },
};
