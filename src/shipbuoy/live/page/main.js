// The page's settings, its verdict, and which of its parts are shown.

import { alarmsOf, showAlarms, watchAlarms } from "./alarms.js";
import { showCourse, showShortAdvice, watchCourse } from "./course.js";
import { MOTIONS, direction, showAmplitudes, showFigures } from "./figures.js";
import { showHistory, showTrend, watchHistory } from "./history.js";
import { Asked, isLost, listen, status } from "./link.js";
import { drawSpectrum } from "./spectrum.js";
import { drawMotions } from "./strips.js";
import { showSystem } from "./system.js";
import { $, bearing, clock, date, say, tenths } from "./text.js";

const settings = {
  colours: matchMedia("(prefers-color-scheme: dark)").matches ? "night" : "day",
  headUp: false,
  hours: "1",
  days: "7",
  ...JSON.parse(localStorage.getItem("shipbuoy") ?? "{}"),
};
const tabs = [...document.querySelectorAll("nav button")];
const polar = new Asked();

const isLive = () => !isLost() && !status.health.conditions.some(({ code }) => code === "silent");

/** How far the figures can be trusted, and why. */
function verdict() {
  if (isLost()) return ["stale", `NO CONNECTION to the server.${status ? " These figures are old." : ""}`];
  if (!status) return ["stale", "Connecting…"];
  const { estimate, health } = status;
  const why = health.conditions[0]?.text ?? "";
  if (!estimate) return ["stale", `NO ESTIMATE YET. ${why}`];
  const until = `${clock(estimate.end)} UTC`;
  if (health.stale) return ["stale", `STALE: from ${date(estimate.end)} ${until}. ${why}`];
  if (estimate.quality === "unusable") return ["unusable", `NO ESTIMATE. ${estimate.warnings[0]}`];
  if (estimate.quality === "doubtful") return ["doubtful", `DOUBTFUL. ${estimate.warnings[0]}`];
  const minutes = Math.round((Date.parse(estimate.end) - Date.parse(estimate.start)) / 6e4);
  const good = `Good estimate, from the ${minutes} minutes up to ${until}.`;
  return health.ok ? ["good", good] : ["doubtful", `CHECK THE SYSTEM. ${why}`];
}

/** Her significant motions as measured, with their limits. An alarm's value is newer than the estimate's. */
function measuredMotions(alarms) {
  return MOTIONS.map(([name, unit]) => {
    const alarm = alarms.find(({ response }) => response === name);
    const value = alarm?.value ?? status?.estimate?.[`significant_${name}_${unit}`];
    return { name, unit, value, limit: status?.limits[`${name}_${unit}`], isAlarmed: Boolean(alarm) && isLive() };
  });
}

function showBanner(alarms, measured) {
  const [state, text] = verdict();
  const isOver = [...alarms.filter(({ code }) => code === "limit"), ...measured].some(({ value, limit }) => limit && value > limit);
  const warning = state === "stale" ? "" : isOver ? "OVER HER LIMIT. " : alarms.length ? "ALARM. " : "";
  document.body.dataset.state = state;
  $("verdict").className = warning ? "warning" : "";
  say("banner", warning + text);
  document.title = `${alarms.length ? "ALARM · " : ""}${status ? `${status.vessel}: sea` : "Sea"} state`;
}

function show() {
  const view = tabs.find(({ value }) => `#${value}` === location.hash)?.value ?? "sea";
  document.body.dataset.view = view;
  for (const tab of tabs) tab.ariaPressed = tab.value === view;
  document.documentElement.dataset.colours = settings.colours;
  say("colours", settings.colours === "day" ? "Night" : "Day");
  say("orientation", settings.headUp ? "Show north up" : "Show head up");
  const alarms = alarmsOf(status, isLost());
  const measured = measuredMotions(alarms);
  showAlarms(alarms, status !== null);
  showBanner(alarms, measured);
  if (!status) return;

  const { estimate, estimate_id: id, heading_deg: heading, speed_kn: speed } = status;
  say("vessel", status.vessel);
  const navigation = [heading !== null && `Heading ${bearing(heading)}°`, speed !== null && `${tenths(speed)} kn`];
  say("navigation", isLost() ? "" : navigation.filter(Boolean).join(" · "));
  const [waveFrom, , fromNorth] = direction(estimate);
  const bow = fromNorth ? Math.round(heading ?? estimate?.heading_deg ?? 0) : 0;
  const frame = { heading: bow, speed: speed ?? estimate?.speed_kn ?? null, up: settings.headUp ? bow : 0, fromNorth, waveFrom };
  showFigures(estimate, frame);
  showAmplitudes(measured);
  showSystem(status);
  if (view === "sea") {
    const spectrum = polar.get(waveFrom !== null && "page/polar", id);
    $("legend").hidden = !spectrum?.felt_share;
    drawSpectrum($("polar"), spectrum, frame);
    showTrend(status, settings.hours);
    drawMotions($("motions"), status.motions, measured, isLive());
  }
  const isStale = document.body.dataset.state === "stale";
  showShortAdvice(status, view !== "course" && !isStale && alarms.length > 0);
  if (view === "course") showCourse(status, frame, isStale);
  if (view === "history") showHistory(status, settings.days, measured);
}

function change(values) {
  localStorage.setItem("shipbuoy", JSON.stringify(Object.assign(settings, values)));
  show();
}

for (const tab of tabs) {
  tab.onclick = () => {
    history.replaceState(null, "", `#${tab.value}`);
    show();
  };
}
$("colours").onclick = () => change({ colours: settings.colours === "day" ? "night" : "day" });
$("orientation").onclick = () => change({ headUp: !settings.headUp });
for (const span of ["hours", "days"]) {
  $(span).value = settings[span];
  $(span).onchange = () => change({ [span]: $(span).value });
}
addEventListener("hashchange", show);
const sizes = new ResizeObserver(() => requestAnimationFrame(show));
for (const drawing of document.querySelectorAll(".drawing")) sizes.observe(drawing);
for (const watch of [watchAlarms, watchCourse, watchHistory, listen]) watch(show);
show();
