// What every page needs of the browser: its zone, theme and stored preferences, shortcuts, and chosen files.

/** @typedef {{ invokeMethodAsync(name: string, ...values: unknown[]): Promise<any> }} Receiver */

/** @type {Map<number, File>} */
const chosenFiles = new Map();
let lastFileId = 0;

const isDark = () => document.documentElement.dataset.theme === "dark";

/** @param {string} user */
const prefixOf = (user) => `plm.${user}/`;

/** @param {KeyboardEvent} key */
function onKey(key) {
  const target = /** @type {Element} */ (key.target);
  const isTyping = target.closest("input, textarea, [role=treegrid], [role=dialog]") !== null;
  if ((key.key === "/" && !isTyping) || (key.key === "k" && (key.ctrlKey || key.metaKey))) {
    key.preventDefault();
    /** @type {HTMLElement | null} */ (document.querySelector("header [type=search]"))?.focus();
  }

  // Enter picks from the list, and must not also send the form.
  if (key.key === "Enter" && target.matches(".look-up input")) {
    key.preventDefault();
  }
}

/**
 * A menu hands the focus back to its button as it closes, though its item has just opened a form.
 * @param {FocusEvent} focus
 */
function keepFocusInForm(focus) {
  if (/** @type {Element} */ (focus.target).closest("main, header")) {
    const first = document.querySelector("[role=dialog] form :is(input:not([type=hidden]), textarea, button)");
    /** @type {HTMLElement | null} */ (first)?.focus();
  }
}

/**
 * Leaving a look-up takes its text as it is, so a click on its list must not leave it.
 * @param {MouseEvent} press
 */
function keepFocusInLookUp(press) {
  if (document.activeElement?.closest(".look-up") && /** @type {Element} */ (press.target).closest(".mud-popover")) {
    press.preventDefault();
  }
}

/**
 * Chromium says that a field has lost the focus while it is being removed, and Blazor then reports that to a handler
 * that is gone. So such an event is passed on only once the field is known to have stayed.
 * @param {FocusEvent} left
 */
function dropIfRemoved(left) {
  const field = left.target;
  if (left.isTrusted && left.relatedTarget === null && field instanceof Element) {
    left.stopImmediatePropagation();
    queueMicrotask(() => field.isConnected && field.dispatchEvent(new FocusEvent(left.type, left)));
  }
}

/**
 * @param {Receiver} frame
 * @param {string} user
 */
export function start(frame, user) {
  document.addEventListener("keydown", onKey, { capture: true });
  window.addEventListener("blur", dropIfRemoved, { capture: true });
  window.addEventListener("focusout", dropIfRemoved, { capture: true });
  document.addEventListener("mousedown", keepFocusInLookUp);
  document.addEventListener("focusin", keepFocusInForm);
  document.addEventListener("plm-theme-applied", () => frame.invokeMethodAsync("SetDark", isDark()));
  document.addEventListener("visibilitychange", () => frame.invokeMethodAsync("SetHidden", document.hidden));

  const prefix = prefixOf(user);
  const own = Object.entries({ ...localStorage }).filter(([name]) => name.startsWith(prefix));
  return {
    zone: Intl.DateTimeFormat().resolvedOptions().timeZone ?? "",
    offsetMinutes: -new Date().getTimezoneOffset(),
    isDark: isDark(),
    preferences: Object.fromEntries(own.map(([name, value]) => [name.slice(prefix.length), value])),
  };
}

/**
 * @param {string} user
 * @param {string} name
 * @param {string} value
 */
export function remember(user, name, value) {
  localStorage.setItem(prefixOf(user) + name, value);
}

/** @param {string} theme "light", "dark", or anything else to follow the system. */
export function chooseTheme(theme) {
  if (theme === "light" || theme === "dark") {
    localStorage.setItem("plm.theme", theme);
  } else {
    localStorage.removeItem("plm.theme");
  }

  document.dispatchEvent(new Event("plm-theme-chosen"));
}

/**
 * @param {HTMLInputElement | null} input
 * @param {Receiver} receiver
 */
export function takeFilesFrom(input, receiver) {
  input?.addEventListener("change", () => {
    for (const file of input.files ?? []) {
      lastFileId++;
      chosenFiles.set(lastFileId, file);
      receiver.invokeMethodAsync("TakeAsync", { id: lastFileId, name: file.name, size: file.size });
    }

    // Otherwise a file of the same name would count as no change.
    input.value = "";
  });
  input?.setAttribute("data-ready", "");
}

/** @param {Element | null} field One whose box has been replaced, perhaps while it had the focus. */
export function focusIfLost(field) {
  if (document.activeElement === document.body) {
    field?.querySelector("input")?.focus();
  }
}

/** @param {number} id */
export function takeFile(id) {
  const file = chosenFiles.get(id);
  chosenFiles.delete(id);
  return file;
}

/**
 * Hands the user a text as a file.
 * @param {string} name
 * @param {string} text
 */
export function save(name, text) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  URL.revokeObjectURL(link.href);
}
