// Asking the server, showing that it is busy, and keeping things in the browser.

// Text goes in as text. Only markup that the server rendered is ever set as HTML.
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export const button = (text, onclick) => make("button", { type: "button", onclick }, text);

export function parsed(html) {
  return make("template", { innerHTML: html }).content.firstElementChild;
}

export const kept = {
  get(key, store = localStorage) {
    try {
      return JSON.parse(store.getItem(`wearproof:${key}`));
    } catch {
      return null;
    }
  },
  // Returns whether there was room for it.
  set(key, value, store = localStorage) {
    try {
      store.removeItem(`wearproof:${key}`);
      store.setItem(`wearproof:${key}`, JSON.stringify(value));
      return true;
    } catch {
      return false;
    }
  },
};

export function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/toml" }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function upload(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve({ name: file.name, data: reader.result.split(";base64,")[1] ?? "" });
    reader.onerror = () => reject(new Error(`${file.name} could not be opened as a file.`));
    reader.readAsDataURL(file);
  });
}

// A file may be chosen in `input`, or dropped anywhere on the page.
export function onFiles(input, take) {
  const hasFiles = (event) => event.dataTransfer.types.includes("Files");
  input.addEventListener("change", () => {
    take([...input.files]);
    input.value = "";
  });
  addEventListener("dragover", (event) => hasFiles(event) && event.preventDefault());
  addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    take([...event.dataTransfer.files]);
  });
}

// One request at a time, with its progress, its errors and a way to cancel it.
export class Channel {
  #controller = null;
  #bar = make("progress");
  #doing = make("span", { className: "aside" });
  #busy = make("p", { className: "busy", hidden: true }, this.#bar, this.#doing, button("Cancel", () => this.#giveUp()));
  #problem = make("pre", { className: "problem", role: "alert", hidden: true });
  element = make("div", { className: "channel" }, this.#busy, this.#problem);

  say(text) {
    this.#problem.textContent = text;
    this.#problem.hidden = !text;
  }

  cancel() {
    this.#controller?.abort();
  }

  #giveUp() {
    this.cancel();
    this.element.parentElement.querySelector("textarea, input")?.focus();
    this.say("Cancelled.");
  }

  // Gives each message of the answer to `receive`. Resolves to whether it came to its end.
  async ask(what, question, receive) {
    this.cancel();
    const controller = (this.#controller = new AbortController());
    const timer = setTimeout(() => (this.#busy.hidden = false), 400);
    this.#show(["Working", 0, 0]);
    this.say("");
    try {
      for await (const message of messages(what, question, controller.signal)) {
        if (controller.signal.aborted) return false;
        if (message.error) throw new Error(message.error);
        if (message.progress) this.#show(message.progress);
        else receive(message);
      }
      return true;
    } catch (error) {
      const isGone = error instanceof TypeError;
      if (!controller.signal.aborted) this.say(isGone ? "The workbench does not answer. Start it again with: wearproof serve" : error.message);
      return false;
    } finally {
      clearTimeout(timer);
      if (this.#controller === controller) this.#busy.hidden = true;
    }
  }

  #show([title, done, total]) {
    this.#doing.textContent = this.#bar.ariaLabel = title;
    if (total > 1) Object.assign(this.#bar, { max: total, value: done });
    else this.#bar.removeAttribute("value");
  }
}

async function* messages(what, question, signal) {
  const headers = { "Content-Type": "application/json" };
  const response = await fetch(`/api/${what}`, { method: "POST", headers, body: JSON.stringify(question), signal });
  if (!response.ok) throw new Error(await response.text());
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    const lines = (rest + part.value).split("\n");
    rest = lines.pop();
    for (const line of lines) yield JSON.parse(line);
  }
}
