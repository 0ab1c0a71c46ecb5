// Uses a report as a reader would, and leaves what it saw in the page's title.

const seen = [];
addEventListener("error", event => seen.push(`error: ${event.message}`));

function find(query) {
  const input = document.getElementById("search");
  input.value = query;
  input.dispatchEvent(new Event("input"));
  input.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter" }));
  const isFound = document.querySelector("#results a");
  const target = isFound && document.querySelector(".current");
  const top = target?.getBoundingClientRect().top;
  return target ? `${target.id}${top >= 0 && top < innerHeight ? "" : " out of view"}` : "nothing";
}

function followLinks(most) {
  const links = new Map([...document.querySelectorAll("main a, nav a")].map(it => [it.getAttribute("href"), it]));
  const step = Math.ceil(links.size / most);
  const broken = [...links].filter(([href, link], index) => {
    if (index % step) return false;
    link.dispatchEvent(new MouseEvent("click", { bubbles: true }));
    return `#${document.querySelector(".current")?.id}` !== href;
  });
  return links.size < 10 ? "too few links" : `${broken.length} broken links`;
}

function unfoldAll() {
  for (let round = 0; round < 3; round++) {
    document.querySelectorAll("details").forEach(it => it.unfold());
    document.querySelectorAll("button").forEach(it => it.click());
  }
}

const count = selector => document.querySelectorAll(selector).length;
const textOf = selector => document.querySelector(selector).textContent;

function probe(steps) {
  try {
    seen.push(...steps());
  } catch (error) {
    seen.push(`error: ${error.message}`);
  }
  document.title = seen.join(" | ");
}
