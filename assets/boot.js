// Sets the page's mode before anything is drawn, and joins Dash's two callbacks to the modules in js/.
(() => {
  const modules = new URL("js/", document.currentScript.src);
  const query = new URLSearchParams(location.search);
  const root = document.documentElement;

  let theme = query.get("theme");
  try {
    theme ??= localStorage.getItem("sinkevo-theme");
  } catch {
    // Storage can be blocked, as in a frame on another site.
  }
  if (theme === "light" || theme === "dark") root.dataset.theme = theme;
  root.classList.toggle("dark", (root.dataset.theme ?? (matchMedia("(prefers-color-scheme: dark)").matches && "dark")) === "dark");
  root.classList.toggle("embedded", query.get("embed") === "1");
  root.classList.toggle("lesson-link", location.hash.startsWith("#lesson="));

  // A scenario needs Plotly, and the line would be idle while Dash draws. Any sooner, it would hold up Dash's scripts.
  document.addEventListener("DOMContentLoaded", () => {
    if (document.querySelector("#loading .question")) document.getElementById("plotly").rel = "preload";
  });

  // Every page is a document of its own, so Dash must not hear of Back: it would draw the page again, with empty controls.
  // Chromium calls the window's listeners in the order that they were added, so this one must come before Dash's.
  addEventListener("popstate", (event) => {
    event.stopImmediatePropagation();
    document.dispatchEvent(new Event("traversed"));
  });

  window.dash_clientside = {
    ...window.dash_clientside,
    sinkevo: {
      start(page) {
        import(new URL("site.js", modules)).then((site) => site.start(page));
        return true;
      },
      edit() {
        for (const { prop_id: path, value } of window.dash_clientside.callback_context.triggered) {
          if (!path.startsWith("{")) continue;
          const id = JSON.parse(path.slice(0, path.lastIndexOf(".")));
          document.dispatchEvent(new CustomEvent("dash-edit", { detail: { ...id, value } }));
        }
      },
    },
  };
})();
