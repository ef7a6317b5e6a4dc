// Asks for the state several times a second, and shows it. A page that gets none says so.

import { drawElectrodes, drawResponses, element } from "./drawing.js";

const PERIOD = 150; // ms between an answer and the next question
const PATIENCE = 3; // seconds for an answer, and for the state in it to be renewed
const STATUS = {
  waiting: "Waiting", reading: "Catching up", recording: "Recording", stopped: "Not recording",
  gone: "Not connected",
};
const ALARM = { asking: "The user may be about to call for help", sounding: "CALL FOR HELP" };
const CALIBRATION = { more: "Keep recording", enough: "Enough", chance: "No response so far" };

const part = (id) => document.getElementById(id);
const drawn = new Map();

// Drawing only what has changed keeps text selectable, and a screen reader quiet.
function whenNew(name, value, draw) {
  const mark = JSON.stringify(value);
  if (drawn.get(name) !== mark) draw();
  drawn.set(name, mark);
}

function write(id, text, className) {
  if (part(id).textContent !== text) part(id).textContent = text;
  if (className !== undefined) part(id).className = className;
}

function list(id, sentences) {
  whenNew(id, sentences, () =>
    part(id).replaceChildren(...sentences.map((sentence) => element("li", "", sentence))));
}

function showStatus(status, message, warnings = 0, alarm = null) {
  const isLive = status === "recording";
  const count = warnings ? `, ${warnings} warning${warnings > 1 ? "s" : ""}` : "";
  write("status", STATUS[status] + count, isLive && warnings ? "faulty" : status);
  write("message", message, status);
  part("message").hidden = isLive;
  document.body.classList.toggle("stale", !isLive);
  document.title = `${alarm ? ALARM[alarm] : STATUS[status] + count} - p300kit monitor`;
}

function showText(state) {
  write("text", state.text);
  write("asked", [
    state.asked && `To copy: ${state.asked}`,
    state.application && !state.feedback && "This run shows the user no results",
    state.suggestions.length && `Suggested: ${state.suggestions.join(", ")}`,
  ].filter(Boolean).join("  ·  "));
}

function showElectrodes({ channels, shared_fault: isShared }) {
  const own = channels.map((one) => ({ ...one, rms: 0, judged: one.rms !== null }));
  const fine = own.filter((one) => !one.fault).length;
  const isJudged = own.every((one) => one.judged);
  write("fine", isShared ? "see the warning" : isJudged ? `${fine} of ${own.length} fine` : "not judged yet");
  whenNew("head", [own, isShared], () => drawElectrodes(own, isShared));
}

function showResponses({ channels, responses }) {
  write("targets", String(responses?.targets ?? 0));
  write("others", String(responses?.non_targets ?? 0));
  whenNew("plots", [responses, channels.map((one) => [one.name, one.fault])], () => {
    if (!responses?.targets) {
      part("plots").replaceChildren();
      write("caption", "The responses appear with the first flashes of a known target.");
      return;
    }
    const top = drawResponses(channels, responses);
    write("caption", `Means in this run, ±${top} µV, positive up. The band is one standard error.` +
      (responses.by_selection ? " Selected cells count as targets, so even noise shows some response." : ""));
  });
}

function showAccuracy({ model, selections }) {
  const share = (right, of) => `${right} of ${of} right (${Math.round((100 * right) / of)}%)`;
  const own = model?.selections ? share(model.right, model.selections) : "";
  const live = selections?.of ? share(selections.right, selections.of) : "";
  write("right", live || (model?.fitted ? "No fair test" : own) || "Not known");
  const area = model?.auc == null ? "" : `, AUC ${model.auc.toFixed(2)}`;
  write("model", !model ? "Load a model, or start the monitor with --model."
    : !own ? `It needs copy spelling.${model.text && ` The model alone reads: ${model.text.slice(-40)}`}`
    : live ? `As the speller selected. By the model's scores alone: ${own}${area}.`
    : `By ${model.name}${area}. It reads: ${model.text.slice(-40)}`);
}

function showCalibration({ calibration }) {
  const status = calibration?.status;
  write("enough", CALIBRATION[status] ?? "None yet", `figure ${status ?? ""}`);
  write("advice", !calibration ? "This session has no copy spelling yet."
    : calibration.message + (calibration.auc === null ? ""
      : ` Held-out AUC ${calibration.auc.toFixed(2)}, from ${calibration.selections} selections.`));
}

function show(state) {
  const isLive = state.status === "recording";
  showStatus(state.status, state.message, state.warnings.length, state.alarm);
  write("alarm", state.alarm ? ALARM[state.alarm] + (isLive ? "" : " (when last recorded)") : "", state.alarm ?? "");
  part("alarm").hidden = !state.alarm;
  part("standby").hidden = !state.standby;
  const clock = `${Math.floor(state.seconds / 60)}:${String(Math.floor(state.seconds % 60)).padStart(2, "0")}`;
  const name = state.file?.slice(state.folder.length).replace(/^[\\/]/, "");
  write("run", state.file ? `${name}  ·  ${clock}  ·  ${state.flashes} flashes` : "");
  list("warnings", state.warnings);
  list("notes", state.notes);
  document.querySelector("main").hidden = !state.file;
  for (const draw of [showText, showElectrodes, showResponses, showAccuracy, showCalibration]) draw(state);
}

async function ask() {
  const limit = new AbortController();
  const timer = setTimeout(() => limit.abort(), 1000 * PATIENCE);
  try {
    const state = await (await fetch("state.json", { signal: limit.signal })).json();
    if (state.age < PATIENCE) show(state);
    else showStatus("gone", "The monitor is held up, so this page is out of date. Check the disk or the network that holds the recordings, and the computer's load.");
  } catch {
    showStatus("gone", "The monitor does not answer, so this page is out of date. Start it again, with the Operator's Monitor button or p300kit monitor.");
  }
  clearTimeout(timer);
  setTimeout(ask, PERIOD);
}

ask();
