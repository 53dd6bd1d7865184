/** Light and dark: the system's choice, until the user makes one. */
import { recall, remember } from "./storage.js";
import { button } from "./widgets.js";

const systemIsDark = matchMedia("(prefers-color-scheme: dark)");

/** Makes the button that switches. Each switch sends a `themechange` event to the window. */
export function themeButton() {
  let chosen = recall("localStorage", "theme");
  const isDark = () => (chosen ? chosen === "dark" : systemIsDark.matches);
  const apply = () => {
    document.documentElement.dataset.theme = isDark() ? "dark" : "light";
    control.textContent = isDark() ? "Light" : "Dark";
    control.setAttribute("aria-label", `${control.textContent} theme`);
    dispatchEvent(new Event("themechange"));
  };
  const control = button("", () => {
    chosen = isDark() ? "light" : "dark";
    remember("localStorage", "theme", isDark() === systemIsDark.matches ? "" : chosen);
    apply();
  });
  systemIsDark.addEventListener("change", apply);
  apply();
  return control;
}
