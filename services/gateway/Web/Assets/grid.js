// The keyboard, the mouse and the clipboard of the tree grid. The server owns the rows and the cursor. Everything is
// sent to it in order, each after the last has been answered, so that a quick typist never edits the wrong cell.

/** @typedef {import("./app.js").Receiver} Receiver */

const rowHeight = 32;
const narrowestColumn = 48;
const longestPaste = 400_000;
const movingKeys = ["ArrowUp", "ArrowDown", "ArrowLeft", "ArrowRight", "PageUp", "PageDown", "Home", "End"];

/** @type {Map<string, { top: number, left: number }>} Where each structure was scrolled to, for the way back. */
const places = new Map();

class Grid {
  /**
   * @param {HTMLElement} frame
   * @param {Receiver} server
   * @param {string} name
   */
  constructor(frame, server, name) {
    this.frame = frame;
    this.server = server;
    this.table = /** @type {HTMLTableElement} */ (frame.querySelector("table"));
    this.editor = /** @type {HTMLInputElement} */ (frame.querySelector(".cell-editor"));
    this.queue = Promise.resolve();
    this.waiting = 0;
    /** @type {{ original: string | null } | null} The edit under way. Its original is null until the server says. */
    this.edit = null;

    frame.scrollTo(places.get(name) ?? {});
    frame.addEventListener("scroll", () => places.set(name, { top: frame.scrollTop, left: frame.scrollLeft }));
    this.table.addEventListener("keydown", (key) => this.onKey(key));
    this.table.addEventListener("click", (click) => this.onClick(click));
    this.table.addEventListener("pointerdown", (press) => this.onPress(press));
    this.editor.addEventListener("keydown", (key) => this.onEditorKey(key));
    this.editor.addEventListener("blur", () => this.endEdit("none"));
    document.addEventListener("paste", this.onPaste);
    document.addEventListener("keydown", this.onStrayKey);
    this.table.dataset.ready = "";
  }

  /**
   * A form that has closed, or a grid that has been read anew, leaves the focus nowhere.
   * @param {KeyboardEvent} key
   */
  onStrayKey = (key) => {
    const isForGrid = key.key !== "/" && key.key !== "Tab" && !document.querySelector("[role=dialog]");
    if (!this.frame.isConnected) {
      document.removeEventListener("keydown", this.onStrayKey);
    } else if (key.target === document.body && isForGrid) {
      this.table.focus({ preventScroll: true });
      this.onKey(key);
    }
  };

  /** @param {ClipboardEvent} paste */
  onPaste = (paste) => {
    if (!this.frame.isConnected) {
      document.removeEventListener("paste", this.onPaste);
    } else if (document.activeElement === this.table) {
      paste.preventDefault();
      const text = paste.clipboardData?.getData("text/plain") ?? "";
      this.send(() => this.server.invokeMethodAsync("PasteAsync", text.length > longestPaste ? null : text));
    }
  };

  /** @param {() => Promise<unknown>} step */
  send(step) {
    this.waiting++;
    this.queue = this.queue
      .then(async () => void (this.frame.isConnected && (await step())))
      .catch((failure) => (this.frame.isConnected ? console.error(failure) : undefined))
      .finally(() => this.waiting--);
  }

  /** @param {number} index The row's place among those that are not folded away. */
  reveal(index) {
    const top = index * rowHeight;
    const lowest = top + 2 * rowHeight - this.frame.clientHeight;
    this.frame.scrollTop = Math.min(top, Math.max(this.frame.scrollTop, lowest));
    const cursor = /** @type {HTMLElement | null} */ (this.table.querySelector(".cursor"));
    const pinned = /** @type {HTMLElement} */ (this.table.querySelector("th")).offsetWidth;
    if (cursor && cursor.previousElementSibling) {
      const rightmost = cursor.offsetLeft + cursor.offsetWidth - this.frame.clientWidth;
      this.frame.scrollLeft = Math.min(cursor.offsetLeft - pinned, Math.max(this.frame.scrollLeft, rightmost));
    }
  }

  /** @param {KeyboardEvent} key */
  onKey(key) {
    if (document.activeElement !== this.table || key.altKey) {
      return;
    }

    const hasControl = key.ctrlKey || key.metaKey;
    if (hasControl && key.key === "f") {
      /** @type {HTMLElement | null} */ (document.querySelector(".find input"))?.focus();
    } else if (hasControl && key.key === "z") {
      this.press(key, "Undo");
    } else if (movingKeys.includes(key.key)) {
      // A key that is held down must not run on after it is let go.
      if (!key.repeat || this.waiting < 2) {
        this.send(() => this.server.invokeMethodAsync("PressAsync", key.key));
      }
    } else if (hasControl) {
      return;
    } else if (["Delete", "Insert", "Escape", " "].includes(key.key)) {
      this.press(key, key.key);
    } else if (key.key === "Enter" || key.key === "F2") {
      this.beginEdit(key.key, "");
    } else if (key.key.length === 1) {
      this.beginEdit("typing", key.key);
    } else {
      return;
    }

    key.preventDefault();
  }

  /**
   * @param {KeyboardEvent} key
   * @param {string} name
   */
  press(key, name) {
    if (!key.repeat) {
      this.send(() => this.server.invokeMethodAsync("PressAsync", name));
    }
  }

  /** @param {MouseEvent} click */
  onClick(click) {
    const target = /** @type {Element} */ (click.target);
    const cell = target.closest("td");
    const row = cell?.parentElement?.dataset.key;
    if (!cell || !row) {
      return;
    }

    const folds = target.closest(".fold") !== null;
    if (click.detail > 1 && !folds) {
      this.beginEdit("F2", "");
      return;
    }

    // A link leaves the page, so the server hears of the row at once.
    const select = () => this.server.invokeMethodAsync("SelectAsync", row, cell.cellIndex, folds);
    if (target.closest("a")) {
      select();
    } else {
      this.table.focus({ preventScroll: true });
      this.send(select);
    }
  }

  /**
   * The editor takes the keys at once, and moves onto the cell when the server has said which that is.
   * @param {string} cause
   * @param {string} typed
   */
  beginEdit(cause, typed) {
    /** @type {{ original: string | null }} */
    const edit = { original: null };
    this.edit = edit;
    this.editor.value = typed;
    this.editor.hidden = false;
    this.editor.style.cssText = `opacity: 0; top: ${this.frame.scrollTop + rowHeight}px`;
    this.editor.focus({ preventScroll: true });
    this.send(async () => {
      edit.original = await this.server.invokeMethodAsync("BeginEditAsync", cause);
      if (this.edit !== edit) {
        return;
      }

      const cell = this.table.querySelector(".cursor");
      if (edit.original === null || !cell) {
        this.closeEditor();
        return;
      }

      const box = cell.getBoundingClientRect();
      const origin = this.table.getBoundingClientRect();
      this.editor.style.cssText =
        `top: ${box.top - origin.top}px; left: ${box.left - origin.left}px; width: ${Math.max(box.width, 120)}px`;
      if (this.editor.value === "") {
        this.editor.value = edit.original;
        this.editor.select();
      }

      this.editor.dataset.filled = "";
    });
  }

  /** @param {KeyboardEvent} key */
  onEditorKey(key) {
    if (key.key === "Escape") {
      this.closeEditor();
    } else if ((key.key === "Enter" || key.key === "Tab") && !key.isComposing) {
      key.preventDefault();
      const sideways = key.shiftKey ? "ArrowLeft" : "ArrowRight";
      this.endEdit(key.key === "Enter" ? "ArrowDown" : sideways);
    }
  }

  /** @param {string} move The key that the cursor follows afterwards. */
  endEdit(move) {
    const edit = this.edit;
    if (edit === null) {
      return;
    }

    // An editor that is still empty has not been given the cell's value, and must not clear it.
    const value = this.editor.value;
    const isUntouched = value === "" && this.editor.dataset.filled === undefined;
    this.closeEditor();
    this.send(async () => {
      if (edit.original !== null && !isUntouched) {
        await this.server.invokeMethodAsync("EndEditAsync", value, move);
      }
    });
  }

  closeEditor() {
    const hasFocus = document.activeElement === this.editor;
    this.edit = null;
    if (hasFocus) {
      this.table.focus({ preventScroll: true });
    }

    this.editor.hidden = true;
    delete this.editor.dataset.filled;
  }

  /** @param {PointerEvent} press */
  onPress(press) {
    const handle = /** @type {HTMLElement} */ (press.target);
    const heading = handle.closest("th");
    if (!handle.matches(".resizer") || !heading) {
      return;
    }

    const column = this.table.querySelectorAll("col")[heading.cellIndex];
    const before = parseFloat(column.style.width);
    const widthAt = (/** @type {PointerEvent} */ at) =>
      Math.max(narrowestColumn, Math.round(before + at.clientX - press.clientX));
    press.preventDefault();
    handle.setPointerCapture(press.pointerId);
    handle.onpointermove = (move) => (column.style.width = `${widthAt(move)}px`);
    handle.onpointerup = (end) => {
      handle.onpointermove = handle.onpointerup = null;
      this.send(() => this.server.invokeMethodAsync("ResizeAsync", heading.cellIndex, widthAt(end)));
    };
  }
}

/**
 * @param {HTMLElement | null} frame
 * @param {Receiver} server
 * @param {string} name
 */
export function attach(frame, server, name) {
  return frame?.isConnected ? new Grid(frame, server, name) : { reveal() {} };
}
