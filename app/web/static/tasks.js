// Where an editor opens: in a lesson's step, in an exercise, or in an exercise from a file.
import { Editor } from "./editor.js";
import { Channel, button, kept, make, onFiles, upload } from "./tools.js";

// A button that opens the editor beneath itself, and closes it. A reload keeps it as it was.
function opener(section, id, task, [closedText, openText]) {
  let editor = null;
  const toggle = button(closedText, () => set(!editor, true));
  const row = make("div", { className: "opener" }, toggle);
  function set(open, byHand) {
    editor?.close();
    editor = open ? new Editor(id, task) : null;
    toggle.textContent = open ? openText : closedText;
    toggle.ariaExpanded = String(open);
    section.classList.toggle("working", open);
    if (byHand) kept.set(`open:${id}`, open);
    if (!editor) return;
    row.append(editor.element);
    editor.open(byHand);
  }
  set(Boolean(kept.get(`open:${id}`)), false);
  return row;
}

export function setUpSteps() {
  for (const section of document.querySelectorAll("[data-step]")) {
    const { step } = section.dataset;
    const row = opener(section, `step:${step}`, { step }, ["Derive it yourself", "Show the step"]);
    section.querySelector(".stated").after(row);
  }
}

export function setUpExercises() {
  for (const section of document.querySelectorAll("[data-exercise]")) {
    const { exercise } = section.dataset;
    const row = opener(section, `exercise:${exercise}`, { exercise }, ["Work on it", "Put it away"]);
    section.querySelector(".answer-key").before(row);
  }
  setUpOwnExercises();
}

function setUpOwnExercises() {
  const input = make("input", { type: "file", accept: ".toml", multiple: true });
  const label = make("label", {}, "Drop an exercise’s file on this page, or choose one: ", input);
  const channel = new Channel();
  const list = make("div", { id: "own-exercises" });
  const chooser = make("div", {}, make("p", { className: "drop" }, label), channel.element);
  document.getElementById("stages").before(chooser, list);
  const sections = new Map();
  const files = new Map((kept.get("exercises") ?? []).map((file) => [file.name, file]));
  const save = () => kept.set("exercises", [...files.values()]);

  function remove(name) {
    sections.get(name)?.remove();
    files.delete(name);
    save();
  }

  async function show(file, byHand) {
    const editor = new Editor(`file:${file.name}`, file);
    const title = make("h3", {}, file.name);
    const away = button("Remove this exercise", () => (editor.close(), remove(file.name), input.focus()));
    const section = make("section", { className: "finding" }, title, editor.element, make("p", {}, away));
    sections.set(file.name, section);
    list.append(section);
    title.textContent = (await editor.open(byHand)) ?? file.name;
  }

  for (const file of files.values()) show(file, false);
  onFiles(input, async (chosen) => {
    for (const each of chosen) {
      const file = await upload(each).catch((error) => channel.say(error.message));
      if (!file || !(await channel.ask("task", file, () => {}))) return chooser.scrollIntoView();
      remove(file.name);
      files.set(file.name, file);
      if (!save()) channel.say("The browser has no room to keep this exercise after a reload.");
      await show(file, true);
    }
  });
}
