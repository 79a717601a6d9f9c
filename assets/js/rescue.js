// @ts-check
// Runs before all else, from inside the page: see web/index.py. It says why a page is empty, and
// recovers from lost requests. Old browsers must be able to read it, so it keeps to ES5.
(function () {
  var MOST_RELOADS = 3;
  var MOST_TRIES = 4;
  var touched = false;
  var troubled = false;

  /** @param {string} text @param {boolean} [offerReload] @returns {void} */
  function say(text, offerReload) {
    var box = document.getElementById("rescue");
    if (!box) return document.addEventListener("DOMContentLoaded", say.bind(null, text, offerReload));
    box.textContent = text + " ";
    box.hidden = false;
    if (!offerReload) return;
    var button = box.appendChild(document.createElement("button"));
    button.textContent = "Reload";
    button.onclick = reload;
  }

  function reload() {
    location.reload();
  }

  /** The number of reloads in a row, which is kept in this tab's history entry. @param {number} [set] */
  function reloads(set) {
    var state = history.state || {};
    if (set === undefined) return state.reloads || 0;
    state.reloads = set;
    history.replaceState(state, "");
    return set;
  }

  /** Reload, unless that has not helped or the user may have work in hand. */
  function trouble() {
    if (troubled) return;
    troubled = true;
    if (touched || reloads() >= MOST_RELOADS) return giveUp();
    say("Part of this page did not arrive. Trying again…");
    reloads(reloads() + 1);
    // With no network, a reload would put the browser's own error in place of these words.
    setTimeout(function () {
      patiently(location.pathname, { method: "HEAD", cache: "no-store" }, 1).then(reload, giveUp);
    }, 300 * reloads());
  }

  function giveUp() {
    say("Part of this page did not arrive. Check your connection, then reload.", true);
  }

  var plainFetch = window.fetch;

  /** @param {RequestInfo | URL} address @param {RequestInit | undefined} options @param {number} tries @returns {Promise<Response>} */
  function patiently(address, options, tries) {
    return plainFetch(address, options)
      .then(function (response) {
        if (response.status >= 502 && response.status <= 504) throw new Error("A proxy answered for the server.");
        return response;
      })
      .catch(function (error) {
        if (tries >= MOST_TRIES) throw error;
        return new Promise(function (resume) {
          setTimeout(resume, 400 * tries);
        }).then(patiently.bind(null, address, options, tries + 1));
      });
  }

  function isTooOld() {
    var css = window.CSS;
    return !(css && css.supports && css.supports("selector(:has(*))") && window.HTMLDialogElement && Object.hasOwn);
  }

  if (isTooOld()) {
    document.documentElement.className = "too-old";
    return say("This browser is too old for sinkevo, which needs Safari 15.4, Firefox 121, or Chrome or Edge 105, or any later one. Update it, or open this link in another.");
  }

  // Safari has had these only since 16. Dash's slider needs the first, and the table editor the second.
  [["toSorted", "sort"], ["toSpliced", "splice"]].forEach(function (names) {
    if (names[0] in Array.prototype) return;
    Object.defineProperty(Array.prototype, names[0], {
      writable: true,
      configurable: true,
      value: function () {
        var copy = /** @type {any} */ (this).slice();
        copy[names[1]].apply(copy, arguments);
        return copy;
      },
    });
  });

  // Dash gives up at its first lost request.
  window.fetch = function (address, options) {
    if (String(address).indexOf("/_dash-") < 0) return plainFetch(address, options);
    return patiently(address, options, 1).catch(function (error) {
      trouble();
      throw error;
    });
  };

  addEventListener("error", function (event) {
    var lost = event.target;
    var needed = lost instanceof HTMLScriptElement || (lost instanceof HTMLLinkElement && lost.rel === "stylesheet");
    if (needed && !(/** @type {HTMLElement} */ (lost).dataset.retried)) trouble();
  }, true);
  addEventListener("unhandledrejection", function (event) {
    // Each browser has its own words for a failed import(), but all of them speak of a module.
    if (event.reason instanceof TypeError && /module/i.test(event.reason.message)) trouble();
  });
  ["input", "change", "drop"].forEach(function (type) {
    addEventListener(type, function (event) {
      touched = touched || event.isTrusted;
    }, true);
  });
  setTimeout(function () {
    if (!troubled && reloads()) reloads(0);
  }, 30000);

  // Undo what mail and course sites do to the keys that the page reads itself. See engine/links.py.
  var punctuation = (document.currentScript && document.currentScript.dataset.punctuation) || "";
  var query = location.search
    .replace(/&((amp|#0*38|#x26)(;|%3B))+/gi, "&")
    .replace(/([?&](?:present|embed|theme|detail|panel|point)=)([^&]+)$/, function (whole, key, text) {
      var value = new URLSearchParams("v=" + text).get("v") || "";
      var end = value.length;
      while (end && punctuation.indexOf(value[end - 1]) >= 0) end--;
      return end < value.length ? key + encodeURIComponent(value.slice(0, end)) : whole;
    });
  if (query !== location.search) history.replaceState(history.state, "", location.pathname + query + location.hash);
})();
