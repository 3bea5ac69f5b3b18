// The JupyterLab plugin: a context-menu item, a file type, a Launcher tile and a palette command.
// Each leads to a notebook whose one cell opens the workbench. ../notebook.py writes the same one for the command line.
// Browsers keep this file for a year, so `?v=` in ../package.json is its hash.

(() => {
  const NAME = "Reliability Workbench";
  const [OPEN, NEW] = ["srm-widgets:open", "srm-widgets:new"];
  const NOT_DATA = /\.(ipynb|py|js|css|png|jpe?g|gif|svg|pdf)$/i;
  const WIDGET = "application/vnd.jupyter.widget-view+json";
  const ICON = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24" fill="none" stroke-width="2">
    <path d="M3 2v19h19" stroke="#8a8a8a"/><path d="M6 18C8 9 12 6 22 5" stroke="#2196f3" stroke-linecap="round"/></svg>`;

  const folderOf = (path) => path.replace(/\/?[^/]*$/, "");
  const byNumbers = new Intl.Collator("en", { numeric: true }).compare;
  // One saved study, or the files of one export.
  const canOpen = (items) =>
    items.length > 0 &&
    items.every(({ name, type }) => type !== "directory" && !NOT_DATA.test(name)) &&
    (items.length === 1 || !items.some(({ name }) => name.toLowerCase().endsWith(".srm.json")));

  // The notebook. `file` is the name of a file beside it, a list of such names, or null for an empty workbench.

  const namesIn = (file) => [file ?? []].flat().map(String);

  function code(file) {
    if (file === null) return "import srm_widgets as srm\n\nbench = srm.Workbench()\nbench";
    // IPython takes some of these for the end of a line, even inside a string.
    const escaped = (odd) => `\\u${odd.charCodeAt(0).toString(16).padStart(4, "0")}`;
    const paths = namesIn(file).map(
      (name) => `Path(${JSON.stringify(name).replace(/[\x7f-\x9f\u2028\u2029]/g, escaped)})`,
    );
    const source = Array.isArray(file) ? `[${paths.join(", ")}]` : paths[0];
    return `from pathlib import Path\nimport srm_widgets as srm\n\nbench = srm.Workbench(${source})\nbench`;
  }

  function notebook(file) {
    // A draft knows its cell by this id, even after the notebook has been renamed.
    const id = crypto.getRandomValues(new Uint32Array(2)).join("-");
    const cell = { cell_type: "code", id, source: code(file) };
    const kernelspec = { name: "python3", display_name: "Python 3", language: "python" };
    const cells = [{ ...cell, metadata: {}, outputs: [], execution_count: null }];
    return { cells, metadata: { kernelspec, srm_widgets: { file } }, nbformat: 4, nbformat_minor: 5 };
  }

  async function opens(contents, path, file) {
    const { metadata, cells } = (await contents.get(path).catch(() => null))?.content ?? {};
    return metadata?.srm_widgets && cells.some((cell) => cell.source === code(file));
  }

  // The one that was made for this file before, or else a new one under a name that is free.
  async function notebookFor(contents, folder, file) {
    const bare = (namesIn(file)[0] ?? "").replace(/(\.srm)?\.[^.]*$/, "").replace(/[^\p{L}\p{N}_-]+/gu, "_");
    const stem =
      [...bare]
        .slice(0, 60)
        .join("")
        .replace(/^_+|_+$/g, "") || "workbench";
    const listed = (await contents.get(folder)).content;
    for (let count = 1; ; count++) {
      const name = `${stem}${count > 1 ? `-${count}` : ""}.ipynb`;
      const taken = listed.find((each) => each.name.toLowerCase() === name.toLowerCase());
      if (taken && file !== null && (await opens(contents, taken.path, file))) return taken.path;
      if (taken) continue;
      // Saving would replace a file that has appeared since the listing; renaming refuses to.
      const { path } = await contents.newUntitled({ path: folder, type: "notebook" });
      const wanted = path.replace(/[^/]*$/, name);
      try {
        await contents.save(path, { type: "notebook", format: "json", content: notebook(file) });
        return (await contents.rename(path, wanted)).path;
      } catch (error) {
        await contents.delete(path);
        if (error.response?.status !== 409) throw error;
        // Another browser tab took the name first, most likely for the same file.
        if (file !== null && (await opens(contents, wanted, file))) return wanted;
      }
    }
  }

  // Whether the cell's output is a workbench that the kernel still has, as it is after the page is reloaded.
  async function isLive(cell, kernel) {
    const shown = cell.model.outputs.toJSON().find((output) => output.data?.[WIDGET]);
    if (!shown) return false;
    const request = { code: "", silent: true, user_expressions: { id: "bench.model_id" } };
    const { id } = (await kernel.requestExecute(request).done).content.user_expressions;
    return id.data?.["text/plain"] === `'${shown.data[WIDGET].model_id}'`;
  }

  // Nothing is ever run but a cell whose text is exactly ours, in a notebook that says that it is ours.
  async function start(panel, contents, NotebookActions, Notification) {
    await panel.context.ready;
    const ours = panel.model.getMetadata("srm_widgets");
    if (!ours) return;
    await panel.sessionContext.ready;
    const kernel = panel.sessionContext.session?.kernel;
    const isOurs = (cell) => cell.model.type === "code" && cell.model.sharedModel.getSource() === code(ours.file);
    const cell = panel.content.widgets.find(isOurs);
    if (!cell || !kernel || (await kernel.info).language_info.name !== "python") return;
    if (await isLive(cell, kernel)) return;
    // Without its file, the cell would only put an error in place of the saved picture.
    const there = (await contents.get(folderOf(panel.context.path))).content.map((each) => each.name);
    const missing = namesIn(ours.file).find((name) => !there.includes(name));
    if (missing !== undefined) {
      const words = `${missing} is not beside this notebook, so it shows the work as it was saved.`;
      return void Notification.info(words, { autoClose: 10_000 });
    }
    if (isOurs(cell)) await NotebookActions.runCells(panel.content, [cell], panel.sessionContext);
  }

  async function plugins(shared) {
    const { ICommandPalette, Notification, showErrorMessage } = await shared("@jupyterlab/apputils");
    const { PageConfig, URLExt } = await shared("@jupyterlab/coreutils");
    const { ABCWidgetFactory, DocumentWidget } = await shared("@jupyterlab/docregistry");
    const { IFileBrowserFactory } = await shared("@jupyterlab/filebrowser");
    const { INotebookTracker, NotebookActions } = await shared("@jupyterlab/notebook");
    const { LabIcon } = await shared("@jupyterlab/ui-components");
    const { Widget } = await shared("@lumino/widgets");
    const { ILauncher } = await shared("@jupyterlab/launcher"); // Notebook 7 has none.
    const icon = new LabIcon({ name: "srm-widgets:workbench", svgstr: ICON });

    function activate(app, notebooks, browsers, palette, launcher) {
      const { commands, docRegistry } = app;
      const browser = () => browsers?.tracker.currentWidget;
      const selected = () => [...(browser()?.selectedItems() ?? [])];

      const openHere = (path) => commands.execute("docmanager:open", { path, factory: "Notebook" });
      async function show(folder, file, open = openHere) {
        try {
          await open(await notebookFor(app.serviceManager.contents, folder, file));
        } catch (error) {
          const cure = "The workbench needs a notebook beside the file, so use a folder that you can write to.";
          await showErrorMessage(`The ${NAME} could not be opened`, `${error.message}. ${cure}`);
        }
      }
      const showFile = (path, open) => show(folderOf(path), path.split("/").at(-1), open);
      const showAll = (items) => show(folderOf(items[0].path), items.map((item) => item.name).sort(byNumbers));

      const begin = (panel) => void start(panel, app.serviceManager.contents, NotebookActions, Notification);
      notebooks.forEach(begin);
      notebooks.widgetAdded.connect((_, panel) => begin(panel));

      commands.addCommand(OPEN, {
        label: `Open in ${NAME}`,
        icon: icon.bindprops({ stylesheet: "menuItem" }),
        isVisible: () => canOpen(selected()),
        execute: ({ path }) => (!path && selected()[1] ? showAll(selected()) : showFile(path ?? selected()[0].path)),
      });
      app.contextMenu.addItem({ command: OPEN, selector: '.jp-DirListing-item[data-isdir="false"]', rank: 1.5 });

      commands.addCommand(NEW, {
        label: ({ isPalette }) => (isPalette ? `New ${NAME}` : NAME),
        caption: "Load failure data, fit models and decide when to ship",
        execute: ({ cwd }) => show(cwd ?? browser()?.model.path ?? "", null),
      });
      palette?.addItem({ command: NEW, category: "Notebook Operations", args: { isPalette: true } });
      const kernelIconUrl = `data:image/svg+xml,${encodeURIComponent(ICON)}`;
      launcher?.add({ command: NEW, category: "Notebook", rank: 10, kernelIconUrl });

      // A double-click must open a document, so this one gives way to the notebook.
      class Handover extends ABCWidgetFactory {
        createNewWidget(context) {
          const widget = new DocumentWidget({ context, content: new Widget() });
          // Notebook 7 gives each document a browser tab, so there it is that tab which goes on to the notebook.
          const page = PageConfig.getOption("notebookPage");
          const go = (path) => location.replace(`${PageConfig.getBaseUrl()}notebooks/${URLExt.encodeParts(path)}`);
          if (page === "edit") showFile(context.path, go);
          else if (!page) context.ready.then(() => showFile(context.path)).finally(() => widget.dispose());
          return widget;
        }
      }
      const study = { name: "srm-study", displayName: "Reliability study", extensions: [".srm.json"], icon };
      docRegistry.addFileType({ ...study, mimeTypes: ["application/json"] });
      const fileTypes = [study.name];
      docRegistry.addWidgetFactory(new Handover({ name: NAME, fileTypes, defaultFor: fileTypes, readOnly: true }));
    }

    const optional = [IFileBrowserFactory, ICommandPalette, ILauncher].filter(Boolean);
    return [{ id: "srm-widgets:plugin", autoStart: true, requires: [INotebookTracker], optional, activate }];
  }

  // JupyterLab loads this as a module-federation container: `init` is given the modules that the page shares.
  let scope = {};
  async function shared(name) {
    const [offer] = Object.values(scope[name] ?? {});
    return offer ? (await offer.get())() : {};
  }
  window._JUPYTERLAB ??= {};
  window._JUPYTERLAB["srm-widgets"] = {
    init(modules) {
      scope = modules;
    },
    async get() {
      const made = await plugins(shared);
      return () => ({ __esModule: true, default: made });
    },
  };
})();
