// A JupyterLab extension that needs no build step.
(() => {
  const plugin = { id: "antenna-arrays:reading", autoStart: true, activate() {} };
  window._JUPYTERLAB ??= {};
  window._JUPYTERLAB["antenna-arrays"] = {
    init() {},
    get: async () => () => ({ __esModule: true, default: plugin }),
  };
})();
