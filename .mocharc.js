import { availableParallelism } from "node:os";

export default {
  "node-option": ["import=tsx"],
  spec: ["spec/**/*.spec.ts"],
  ignore: ["spec/services/**", "spec/platforms/**"],
  reporter: "dot",
  timeout: 30000,
  parallel: true,
  // Mocha's default leaves a core free, and on two cores that means one file at a time.
  jobs: availableParallelism(),
};
