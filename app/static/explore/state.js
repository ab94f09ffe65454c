// The state of the Explore tab.

export const exploreState = {
  exploreView: "motion_map",
  exploreChart: "time_budget", // the last view that was one of the plain charts
  namedMoments: null, // {seconds, kept, edit, overwrite}: what naming the last lasso did
};
