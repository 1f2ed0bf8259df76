import js from "@eslint/js";
import globals from "globals";

const asText = "Names from units and files are text, never markup. Build elements with h().";

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, L: "readonly" } },
    rules: {
      eqeqeq: "error",
      "no-eval": "error",
      "no-implied-eval": "error",
      "no-var": "error",
      "prefer-const": "error",
      "no-restricted-properties": [
        "error",
        // Leaflet takes the strings for its tooltips and popups as markup too.
        ...["innerHTML", "outerHTML", "insertAdjacentHTML", "bindTooltip", "bindPopup"].map((property) => ({
          property,
          message: asText,
        })),
      ],
    },
  },
];
