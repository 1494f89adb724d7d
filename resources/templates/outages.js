"use strict";
const HOUR = 3600 * 1000;
const IGNORED = /^(\d.*|ul|ulica|al|aleja|os|osiedle|pl|plac|m)$/;
const byId = (id) => document.getElementById(id);
const all = (parent, selector) => Array.from(parent.querySelectorAll(selector));
const shown = (elements) => elements.filter((element) => !element.hidden).length;
const words = (text) => text.toLowerCase().replace(/ł/g, "l").normalize("NFD").replace(/[\u0300-\u036f]/g, "").match(/[a-z0-9]+/g) || [];

// House numbers are ignored, so that a way of writing one never hides its street.
function search() {
  const wanted = words(byId("street").value).filter((word) => !IGNORED.test(word));
  const lacks = (text) => { const known = words(text).join(" "); return !wanted.every((word) => known.includes(word)); };
  for (const town of all(document, ".town")) {
    const name = town.firstElementChild.textContent, streets = all(town, "li");
    for (const street of streets) street.hidden = lacks(name + " " + street.textContent);
    town.hidden = streets.length ? !shown(streets) : lacks(name);
  }
  const cards = all(document, "article");
  for (const card of cards) card.hidden = wanted.length > 0 && !shown(all(card, ".town"));
  for (const day of all(document, "section")) day.hidden = !shown(all(day, "article"));
  const answer = shown(cards) ? "Znalezione wyłączenia: " + shown(cards) + ". Sprawdź numer domu." : "Nie znaleziono wyłączeń pod tym adresem.";
  byId("found").textContent = wanted.length ? answer : "";
}

function warnIfStale() {
  byId("stale").hidden = !(Date.now() - Date.parse(byId("written").dateTime) > HOUR);
}

byId("search").hidden = false;
byId("street").addEventListener("input", search);
search();
warnIfStale();
setInterval(warnIfStale, HOUR / 60);
