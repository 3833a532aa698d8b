// Runs before the page is drawn, so that a dark page never flashes white.
(() => {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const apply = () => {
    const chosen = localStorage.getItem("plm.theme") ?? (system.matches ? "dark" : "light");
    document.documentElement.dataset.theme = chosen;
    document.dispatchEvent(new Event("plm-theme-applied"));
  };
  system.addEventListener("change", apply);
  document.addEventListener("plm-theme-chosen", apply);
  apply();
})();
