// Check a document: show the report that `wearproof check` writes, with its guesses editable.
import { Channel, button, download, kept, make, onFiles, upload } from "./tools.js";

export function setUpDocument() {
  const form = document.getElementById("document");
  const findings = document.getElementById("findings");
  const panel = document.getElementById("corrections");
  const channel = new Channel();
  form.append(channel.element);
  channel.element.classList.add("floating");
  // `domains` has, for each corrected symbol, its domain and the claims in which it was a guess.
  let { source, domains } = kept.get("document", sessionStorage) ?? {};
  let corrections = "";

  // Until the server has answered, the page goes on showing what it last checked.
  async function check(next, nextDomains, focus) {
    findings.ariaBusy = "true";
    const question = {
      ...next,
      domains: Object.fromEntries(Object.entries(nextDomains).map(([name, { domain }]) => [name, domain])),
      claims: Object.values(nextDomains).flatMap(({ claims }) => claims),
    };
    await channel.ask("document", question, (message) => {
      [source, domains, corrections] = [next, nextDomains, message.corrections];
      kept.set("document", { source, domains }, sessionStorage);
      showFindings(message.page);
      showCorrections();
      const place = (focus && document.getElementById(focus)) || findings;
      place.tabIndex = -1;
      place.focus();
    });
    findings.ariaBusy = "false";
  }

  function domainBox(name, domain, focus) {
    const input = make("input", { value: domain, size: 14, spellcheck: false, autocapitalize: "off" });
    input.ariaLabel = `The values of ${name}`;
    input.setAttribute("list", "domains");
    input.addEventListener("change", () => {
      const guesses = [...findings.querySelectorAll(`[data-guessed="${CSS.escape(name)}"]`)];
      const claims = domains[name]?.claims ?? guesses.map((guess) => guess.dataset.claim);
      check(source, { ...domains, [name]: { domain: input.value, claims } }, focus);
    });
    return input;
  }

  function showFindings(page) {
    const main = new DOMParser().parseFromString(page, "text/html").querySelector("main");
    const title = main.querySelector("h1");
    title.replaceWith(make("h2", {}, title.textContent));
    main.querySelector(".kicker").remove();
    for (const guess of main.querySelectorAll("[data-guessed]")) {
      const { guessed, domain } = guess.dataset;
      guess.replaceChildren(domainBox(guessed, domain, guess.closest(".claim").id));
    }
    findings.replaceChildren(...main.childNodes);
    findings.querySelectorAll(".toolbar.filter").forEach(setUpFilter);
    finishFormulas(findings);
  }

  const stem = () => (source.name ?? "pasted").replace(/\.\w+$/, "");

  function showCorrections() {
    const items = Object.entries(domains).map(([name, { domain }]) => {
      const { [name]: _, ...others } = domains;
      const undo = button("Undo", () => check(source, others));
      return make("li", {}, make("code", {}, name), " ", domainBox(name, domain, panel.id), " ", undo);
    });
    panel.hidden = !items.length;
    panel.querySelector("ul").replaceChildren(...items);
    panel.querySelector("p code").textContent = `wearproof check ${source.name ?? "DOCUMENT"} --with ${stem()}-corrections.toml`;
  }

  panel.querySelector("p button").addEventListener("click", () => download(`${stem()}-corrections.toml`, corrections));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    check({ text: form.elements.pasted.value }, source && !source.name ? domains : {});
  });
  onFiles(form.elements.file, async ([chosen]) => {
    const file = chosen && (await upload(chosen).catch((error) => channel.say(error.message)));
    // A new version of the same document keeps its corrections.
    if (file) check(file, file.name === source?.name ? domains : {});
  });
  if (source) {
    form.elements.pasted.value = source.text ?? "";
    check(source, domains);
  }
}
