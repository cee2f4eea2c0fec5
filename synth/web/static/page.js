// Ties the form to the result: each change is solved, and is written into the address.

import * as form from "./form.js";
import * as result from "./result.js";
import { GONE, ask, button, byId, checked, element, lines, sentence } from "./shared.js";

const TYPING_MS = 25; // short, since a search that is overtaken is only cancelled
const ERROR_MS = 600; // half a number is often wrong, and is no cause to complain
const page = crypto.randomUUID();
const { kinds, examples, max_file_bytes } = await ask("/start");

let tasks = [];
let turn = 0; // counts the changes, so that news of an earlier one is dropped
let timer;

const problem = () => ({ kind: byId("kind").value, task: byId("task").value, keys: form.read() });
const title = (kind) => sentence(kind.replaceAll("-", " "));

// After the #, which a browser never sends to a server.
function writeAddress({ kind, task, keys }) {
  const pairs = new URLSearchParams({ kind, ...(task !== "solve" && { task }), ...keys });
  history.replaceState(null, "", `#${pairs}`);
}

function readAddress() {
  const { kind = "gearbox", task, ...keys } = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
  return { kind, task, keys };
}

function supersede() {
  clearTimeout(timer);
  form.clearError();
  result.markStale();
  byId("stop").hidden = true;
  return ++turn;
}

const fail = (error) => result.say(...form.showError(error));

async function solve(errorDelay = 0) {
  const [mine, asked, started] = [supersede(), problem(), performance.now()];
  const seconds = (digits) => `${((performance.now() - started) / 1000).toFixed(digits)} s`;
  let best = "";
  writeAddress(asked);
  try {
    if (!Object.keys(asked.keys).length) {
      result.clear();
      return await ask("/stop", { page });
    }
    for await (const news of lines(await ask("/solve", { ...asked, page, turn }))) {
      if (mine !== turn) continue;
      if (checked(news).result) result.show(news, asked, apply);
      best = news.so_far ?? best;
      byId("stop").hidden = Boolean(news.done);
      result.say(news.done ? `Answered in ${seconds(2)}.` : `Searching, ${seconds(0)}. ${best || news.progress}`);
      if (news.done) return;
      if (!best) result.brief("Searching…");
    }
    throw new Error(GONE);
  } catch (error) {
    if (mine !== turn) return;
    byId("stop").hidden = byId("brief").hidden = true;
    timer = setTimeout(() => fail(error), errorDelay);
  }
}

function apply(changes) {
  form.write(changes);
  byId("answer").focus({ preventScroll: true }); // the button that had the focus is about to go
  solve();
}

function showTaskKey() {
  form.unfold(tasks.find((task) => task.name === byId("task").value).needs);
}

// Fill the form, and solve it unless its answer is given.
async function load({ kind, task, keys }, answer) {
  const mine = supersede();
  const described = await ask(`/form/${kinds.includes(kind) ? kind : kinds[0]}`);
  if (mine !== turn) return;
  byId("guess").hidden = true;
  tasks = described.tasks;
  byId("kind").value = kinds.includes(kind) ? kind : kinds[0];
  byId("about").textContent = described.about;
  byId("task").replaceChildren(...tasks.map(({ label, name }) => new Option(label, name, false, name === task)));
  byId("tasks").hidden = tasks.length < 2;
  form.build(described.fields);
  showTaskKey();
  const unknown = [...(kinds.includes(kind) ? [] : [`kind = ${kind}`]), ...form.write(keys)];
  const own = examples.filter((each) => each.problem.kind === kind);
  byId("starters").replaceChildren(...own.map((each) => button(() => start(each.problem), each.title)));
  if (unknown.length) {
    result.clear();
    fail({ message: `The address has ${unknown.join(", ")}, which is not known. Press Solve to go on without.` });
  } else if (answer) {
    ask("/stop", { page }).catch(fail);
    writeAddress(problem());
    result.show(answer, problem(), apply);
    result.say("The saved result, not solved again.");
  } else {
    solve();
  }
}

// A new problem is a new entry in the history, so that Back returns to what was typed.
function start(...what) {
  history.pushState(null, "");
  return load(...what).catch(fail);
}

async function open(file) {
  if (file.size > max_file_bytes) throw new Error(`${file.name} is over ${max_file_bytes / 2 ** 20} MB.`);
  const { problem, answer, warnings } = await ask(`/open?${new URLSearchParams({ name: file.name })}`, file);
  byId("example").value = "";
  await start(problem, answer);
  Object.assign(byId("guess"), { textContent: warnings.join("\n"), hidden: !warnings.length });
}

function listChoices() {
  byId("kind").append(...kinds.map((kind) => new Option(title(kind), kind)));
  const options = examples.map((each, place) => [each.problem.kind, new Option(each.title, place)]);
  const groups = kinds.map((kind) =>
    element("optgroup", { label: title(kind) }, ...options.filter(([of]) => of === kind).map(([, option]) => option)),
  );
  byId("example").append(new Option("Choose…", ""), ...groups.filter((group) => group.children.length));
}

byId("problem").oninput = ({ target }) => {
  if (!target.id.startsWith("key-")) return;
  byId("example").value = "";
  supersede();
  timer = setTimeout(() => solve(ERROR_MS), TYPING_MS);
};
byId("problem").onsubmit = (event) => {
  event.preventDefault();
  solve();
};
byId("kind").onchange = byId("clear").onclick = () => {
  byId("example").value = "";
  start({ kind: byId("kind").value, keys: {} });
};
byId("task").onchange = () => {
  showTaskKey();
  solve();
};
byId("example").onchange = ({ target }) => target.value && start(examples[target.value].problem);
byId("find").oninput = ({ target }) => form.find(target.value);
byId("open").onclick = () => byId("file").click();
byId("file").onchange = ({ target }) => {
  if (target.files.length) open(target.files[0]).catch(({ message }) => fail({ message }));
  target.value = "";
};
byId("stop").onclick = () => {
  byId("answer").focus({ preventScroll: true });
  ask("/stop", { page }).catch(fail);
};
byId("skip").onclick = byId("brief").onclick = () => {
  byId("answer").focus({ preventScroll: true });
  byId("answer").scrollIntoView();
};
addEventListener("hashchange", () => {
  byId("example").value = "";
  load(readAddress()).catch(fail);
});

listChoices();
load(readAddress()).catch(fail);
