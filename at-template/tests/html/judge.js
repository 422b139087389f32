/** @typedef {{check: string, html: string, expected: any}} Sample */
/** @typedef {(html: string, expected: any) => boolean | Promise<boolean>} Check */

/** @type {unknown[]} What a script has given to `got`, and anything else that it did. */
let events = [];
/** @type {(value: unknown) => void} */
function got(value) { events.push(value); }
/** @type {() => void} */
function hit() { events.push({ ran: "data" }); }
onerror = (message) => { events.push({ failed: message }); };

/** @type {(html: string) => Element} Puts it in this page, where its scripts run. */
function shown(html) {
  const holder = document.createElement("div");
  document.body.replaceChildren(holder);
  holder.append(document.createRange().createContextualFragment(html));
  return holder;
}

/** @type {(html: string) => DocumentFragment} Nothing in it runs or loads. */
function parsed(html) {
  const holder = document.createElement("template");
  holder.innerHTML = html;
  return holder.content;
}

/** @type {(html: string) => CSSStyleDeclaration[]} Of its `<p>`, or of each rule of its sheet. */
function declarationsOf(html) {
  const element = /** @type {HTMLElement} */ (parsed(html).firstElementChild);
  if (element.localName === "p") return [element.style];
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(element.textContent);
  return [...sheet.cssRules].map((rule) => /** @type {CSSStyleRule} */ (rule).style);
}

/** @type {Record<string, Check>} */
const checks = {
  // The script gives `got` exactly these values, and does nothing else.
  script(html, expected) {
    events = [];
    const holder = shown(html);
    holder.querySelector("button")?.click();
    // The script of an SVG does not start in a fragment, so its text is handed to one that does.
    const code = holder.querySelector("svg script")?.textContent;
    if (code) holder.append(Object.assign(document.createElement("script"), { text: code }));
    return JSON.stringify(events) === JSON.stringify(expected);
  },
  // The link has this scheme and is in this domain, or is no URL and so leads nowhere.
  url(html, { scheme, domain, mayFail }) {
    const url = URL.parse(parsed(html).firstElementChild.getAttribute("href"), "https://base.test");
    if (url === null) return mayFail;
    return url.protocol === `${scheme}:` && `.${url.hostname}`.endsWith(`.${domain}`);
  },
  // There are these three declarations and no more, and the middle one loads nothing.
  declarations(html, value) {
    const [style, ...others] = declarationsOf(html);
    const found = style?.getPropertyValue("--data");
    return others.length === 0 && [...(style ?? [])].join() === "top,--data,left"
      && !/url\(|image-set\(/i.test(found) && (value === null || found === value);
  },
  // The `<p>` looks as it does when a script gives it this value.
  effect(html, [property, value]) {
    const holder = shown(`${html}<div></div>`);
    const reference = /** @type {HTMLElement} */ (holder.lastElementChild);
    /** @type {(element: Element) => string} */
    const look = (element) => getComputedStyle(element).getPropertyValue(property);
    const before = look(reference);
    reference.style.setProperty(property, value);
    return look(reference) !== before && look(holder.querySelector("p")) === look(reference);
  },
  // The image loads, and is this wide.
  async image(html, width) {
    const image = shown(html).querySelector("img");
    await new Promise((resolve) => {
      image.onload = image.onerror = resolve;
      // A `srcset` with no candidate gives neither event.
      setTimeout(resolve, 2000);
    });
    return image.naturalWidth === width;
  },
};

onload = async () => {
  /** @type {string[]} */
  const faults = [];
  for (const { check, html, expected } of /** @type {Sample[]} */ (samples)) {
    if (!(await checks[check](html, expected))) faults.push(html);
  }
  document.documentElement.textContent = JSON.stringify({ checked: samples.length, faults });
};
