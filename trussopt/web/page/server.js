// Calls to the program that serves this page.

/** @param {string} address @param {RequestInit} [request] */
export async function ask(address, request) {
  const response = await fetch(`api/${address}`, request).catch(() => {
    throw new Error(
      "trussopt does not answer. Copy the file's text, and start `trussopt ui` again.",
    );
  });
  if (response.ok) return response;
  const text = await response.text();
  throw new Error(text.startsWith("{") ? JSON.parse(text).error : text);
}

/** @param {string} name @param {object} given @returns {Promise<any>} */
export const call = async (name, given = {}) =>
  (await ask(name, { method: "POST", body: JSON.stringify(given) })).json();
