// What the server adds to each page of the report.
import { setUpDocument } from "./document.js";
import { setUpExercises, setUpSteps } from "./tasks.js";
import { make } from "./tools.js";

const link = make("a", { href: "/check.html" }, "Check");
if (location.pathname === "/check.html") link.setAttribute("aria-current", "page");
document.querySelector(".masthead nav a[href$='exercises/index.html']").parentElement.after(make("li", {}, link));

setUpSteps();
if (document.querySelector("[data-exercise]")) setUpExercises();
if (document.getElementById("document")) setUpDocument();
