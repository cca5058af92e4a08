// A student's working on one task. Every mark, hint and formula comes from the server.
import { Channel, button, download, kept, make, parsed } from "./tools.js";

const PAUSE = 300; // ms after a key
const PATIENCE = 1500; // ms for an outdated answer; cancelling costs the server a warm worker
const HELP =
  "One step a line, in plain syntax or LaTeX. A line that starts with = goes on from the one above. " +
  "Name a formula with “let y = …”, and add a condition with “where t > 0”.";

export class Editor {
  #channel = new Channel();
  #asked = make("div");
  #text = make("textarea", { spellcheck: false, autocapitalize: "off", autocomplete: "off", disabled: true });
  #lines = make("ol", { className: "lines" });
  #standing = make("p", { className: "standing", role: "status" });
  #hints = make("ol", { className: "hints", ariaLive: "polite" });
  #hint = button("Hint", () => this.#nextHint());
  #timer;
  #marking = Promise.resolve();
  #round = 0;
  #start = "";

  // `task` names it to the server, and `id` to the browser's storage.
  constructor(id, task) {
    Object.assign(this, { id, task });
    const actions = make(
      "p",
      { className: "actions" },
      button("Check", () => this.#mark()),
      this.#hint,
      button("Save to hand in", () => this.#handIn()),
      button("Start again", () => this.#startAgain()),
    );
    const label = make("label", {}, make("span", { className: "tag" }, "Your working"), this.#text);
    const help = make("p", { className: "aside" }, HELP);
    const parts = [this.#asked, label, help, this.#lines, this.#standing, this.#hints, actions];
    this.element = make("div", { className: "editor" }, ...parts, this.#channel.element);
    this.#text.addEventListener("input", () => this.#changed());
    this.#text.addEventListener("keydown", (event) => {
      if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) this.#mark();
    });
  }

  // Resolves to the task's title, or to nothing if it could not be set.
  async open(focus) {
    let title;
    await this.#channel.ask("task", this.task, (message) => {
      ({ title, start: this.#start } = message);
      this.#fill(this.#asked, message.html);
      this.#text.value = kept.get(`work:${this.id}`) ?? this.#start;
      this.#text.disabled = false;
      this.#fit();
    });
    if (focus) this.#text.focus();
    if (title !== undefined && this.#text.value !== this.#start) this.#mark();
    return title;
  }

  close() {
    clearTimeout(this.#timer);
    this.#channel.cancel();
    this.element.remove();
  }

  get #question() {
    return { ...this.task, text: this.#text.value };
  }

  #fill(place, html) {
    place.innerHTML = html;
    finishFormulas(place);
  }

  #fit() {
    this.#text.rows = Math.max(3, this.#text.value.split("\n").length + 1);
  }

  #changed() {
    this.isKept = kept.set(`work:${this.id}`, this.#text.value);
    this.#round++;
    this.#fit();
    this.#hints.replaceChildren();
    this.#hint.textContent = "Hint";
    this.#hint.ariaDisabled = "false";
    this.#standing.dataset.standing = "stale";
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#mark(), PAUSE);
  }

  #startAgain() {
    // As an edit, so that the browser's undo brings the work back.
    this.#text.focus();
    this.#text.select();
    document.execCommand(this.#start ? "insertText" : "delete", false, this.#start);
  }

  // Resolves to whether the text is still the same, once the last request is out of the way.
  async #turn() {
    clearTimeout(this.#timer);
    const round = ++this.#round;
    await Promise.race([this.#marking, new Promise((wake) => setTimeout(wake, PATIENCE))]);
    return round === this.#round;
  }

  async #mark() {
    if (!(await this.#turn())) return;
    const question = this.#question;
    this.#marking = this.#channel.ask("mark", question, (message) => {
      if (question.text === this.#text.value) this.#show(message);
    });
    if ((await this.#marking) && this.isKept === false) {
      this.#channel.say("The browser has no room to keep this work. Save it before you leave.");
    }
  }

  #show({ lines, index, line, plot, standing, html }) {
    const old = this.#lines.children[index];
    if (lines) {
      // A line that has not changed keeps its mark meanwhile, so that nothing flickers.
      const known = new Map([...this.#lines.children].map((item) => [item.dataset.key, item]));
      const items = lines.map(({ key, html }) => known.get(key) ?? keyed(html, key));
      this.#lines.replaceChildren(...items);
    } else if (line) {
      const item = keyed(line, old.dataset.key);
      const figure = item.matches(".first-wrong") && old.querySelector(".figures");
      if (figure) item.querySelector("div").append(figure);
      old.replaceWith(item);
    } else if (plot) {
      old.querySelector(".figures")?.remove();
      old.querySelector("div").append(parsed(plot));
    } else {
      this.#standing.dataset.standing = standing;
      this.#standing.innerHTML = html;
    }
    finishFormulas(this.#lines);
  }

  // A hint or a file is about the marks on the page, so those are brought up to date first.
  async #afterMarking(what, more, receive) {
    if ((this.#standing.dataset.standing ?? "stale") === "stale") await this.#mark();
    await this.#marking;
    const question = { ...this.#question, ...more };
    this.#marking = this.#channel.ask(what, question, (message) => {
      if (question.text === this.#text.value) receive(message);
    });
  }

  #nextHint() {
    if (this.#hint.ariaDisabled === "true") return;
    this.#afterMarking("hint", { count: this.#hints.children.length + 1 }, ({ html, more }) => {
      this.#fill(this.#hints, html);
      this.#hint.textContent = more ? "Next hint" : "No more hints";
      this.#hint.ariaDisabled = String(!more);
    });
  }

  #handIn() {
    const name = `${this.id.replace(/^\w+:|\.toml$/g, "")}-working.toml`;
    this.#afterMarking("hand-in", {}, ({ file }) => download(name, file));
  }
}

function keyed(html, key) {
  const item = parsed(html);
  item.dataset.key = key;
  return item;
}
