// Plotly weighs more than the rest of a chapter. This stands in for it, keeps each
// slider's room free, and fetches the real one when the first slider comes into view.
(() => {
  const src = new URL("plotly.min.js", document.currentScript.src);
  let loading;
  const load = () =>
    (loading ??= new Promise((onload, onerror) =>
      document.head.append(
        Object.assign(document.createElement("script"), { src, onload, onerror }),
      ),
    ));

  window.Plotly = {
    newPlot(id, figure) {
      const box = document.getElementById(id);
      box.style.minHeight = `${figure.layout.height}px`;
      const watcher = new IntersectionObserver((changes) => {
        if (!changes.some((change) => change.isIntersecting)) return;
        watcher.disconnect();
        load().then(
          () => Plotly.newPlot(box, figure),
          () => (box.textContent = "The graph could not be fetched. Reload the page."),
        );
      }, { rootMargin: "200px" });
      watcher.observe(box);
    },
  };
})();
