// The scripts of the pages that Reglet writes. They run in a browser as they are.
const { configs } = require("@eslint/js");
const { browser } = require("globals");

module.exports = [configs.recommended, { languageOptions: { sourceType: "module", globals: browser } }];
