// The state of the takes, their motion and their videos.

export const takesState = {
  // Topics from the server; app/areas/takes.py lists them.
  takes: [],
  videos: [],
  arenas: [], // {takes, places, scale}; from app/areas/places.py
  suffixes: [], // of the files that are taken from a dropped folder

  upload: null,
  motionArrivals: 0,
  signals: [], // the names of the signals that the user chose to plot
  showModelSignals: false, // with none chosen: what the model sees, in place of an overview
  isMapping: false, // the form for mapping markers to landmarks is open
  pickedPoint: null, // {name, at}: the marker that was last clicked for that form, and when
  mappedPoints: [], // [point, landmark] pairs in that form
};
