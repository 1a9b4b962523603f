#!/usr/bin/env node
// @ts-check
// Writes the effects of a Noisemaker checkout as folders for `planish render --effects`. It runs the
// checkout's JavaScript, and copies its shaders as they are.
//
//     node scripts/export-noisemaker.mjs CHECKOUT OUT

import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";

/** @typedef {Record<string, any>} Json */

const KEYS = ["name", "func", "description", "globals", "paramAliases", "textures", "passes", "uniformLayout", "uniformLayouts"];

/**
 * @param {string} file
 * @returns {Promise<Json>}
 */
function load(file) {
  return import(pathToFileURL(path.resolve(file)).href);
}

/**
 * In Noisemaker every texture outlives its frame. Here one must say so if a pass reads it first.
 * @param {Json} definition
 */
function markPersistent(definition) {
  const written = new Set();
  for (const pass of definition.passes) {
    for (const name of Object.values(pass.inputs ?? {})) {
      if (definition.textures?.[name] && !written.has(name)) definition.textures[name].persistent = true;
    }
    Object.values(pass.outputs ?? {}).forEach((name) => written.add(name));
  }
}

/**
 * Whether only Noisemaker's own runtime can feed this WGSL: it writes its picture to a buffer, only
 * its comments say where the uniforms go, or its textures are not named as the pass's inputs are.
 * @param {string} wgsl
 * @param {boolean} hasLayout
 * @param {Json} inputs
 * @returns {boolean}
 */
function needsTheRuntime(wgsl, hasLayout, inputs) {
  const textures = [...wgsl.matchAll(/var\s+(\w+)\s*:\s*texture_2d/g)].map((match) => match[1]);
  const isMisnamed = textures.length > 1 && textures.some((name) => !(name in inputs));
  return isMisnamed || wgsl.includes("var<storage") || (!hasLayout && /\bdata\s*:\s*array<vec4/.test(wgsl));
}

/**
 * @param {string} from
 * @param {string} to
 * @param {string} namespace
 * @param {Json} enums
 */
async function exportEffect(from, to, namespace, enums) {
  const exported = (await load(path.join(from, "definition.js"))).default;
  const effect = typeof exported === "function" ? new exported() : exported;
  /** @type {Json} */
  const definition = { format: 1, namespace, ...JSON.parse(JSON.stringify(Object.fromEntries(KEYS.map((key) => [key, effect[key] ?? undefined])))) };
  for (const global of Object.values(definition.globals ?? {})) {
    const members = Object.entries(enums[global.enum] ?? {});
    if (members.length > 0) global.choices ??= Object.fromEntries(members.map(([name, member]) => [name, member.value]));
  }
  markPersistent(definition);
  fs.mkdirSync(to, { recursive: true });
  for (const { program, inputs = {} } of definition.passes) {
    const [wgsl, glsl] = ["wgsl", "glsl"].map((language) => path.join(language, `${program}.${language}`));
    const found = [wgsl, glsl].filter((file) => fs.existsSync(path.join(from, file)));
    const hasLayout = Boolean(definition.uniformLayouts?.[program] ?? definition.uniformLayout);
    const prefersGlsl = found.length === 2 && needsTheRuntime(fs.readFileSync(path.join(from, wgsl), "utf8"), hasLayout, inputs);
    const file = prefersGlsl ? glsl : found[0];
    if (file) fs.cpSync(path.join(from, file), path.join(to, file));
  }
  fs.writeFileSync(path.join(to, "definition.json"), `${JSON.stringify(definition, null, 2)}\n`);
}

const [checkout, out] = process.argv.slice(2);
const effects = path.join(checkout ?? "", "shaders", "effects");
if (!out || !fs.existsSync(effects)) {
  console.error(out ? `there is no folder ${effects}` : "usage: export-noisemaker.mjs CHECKOUT OUT");
  process.exit(2);
}
const { stdEnums } = await load(path.join(checkout, "shaders", "src", "lang", "std_enums.js")).catch((error) => {
  console.error(`effects that use its enums will lack their choices: ${error.message}`);
  return { stdEnums: {} };
});
let count = 0;
for (const namespace of fs.readdirSync(effects).filter((name) => fs.statSync(path.join(effects, name)).isDirectory())) {
  for (const name of fs.readdirSync(path.join(effects, namespace))) {
    const from = path.join(effects, namespace, name);
    if (!fs.existsSync(path.join(from, "definition.js"))) continue;
    try {
      await exportEffect(from, path.join(out, namespace, name), namespace, stdEnums);
      count += 1;
    } catch (error) {
      console.error(`${namespace}/${name}: ${error}`);
      process.exitCode = 1;
    }
  }
}
console.error(`exported ${count} effects to ${out}`);
