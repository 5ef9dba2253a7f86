// Draws the scene that view.py describes. Places are in metres from the scene's lowest corner.
(() => {
  const root = document.getElementById("turnable");
  const control = (name) => root.querySelector(`[name=${name}]`);
  const plot = root.querySelector(".scene");
  const scene = JSON.parse(root.dataset.scene);
  const { shape, spacing, corner } = scene;
  const percents = Uint8Array.from(atob(scene.percents), (byte) => byte.charCodeAt(0));
  const AXES = [0, 1, 2];
  // The viewer starts in the south-east and above, so a slice takes away what is on that side.
  const TOWARDS_VIEWER = [1, -1, 1];

  function percentAt(cell) {
    const inside = AXES.every((axis) => cell[axis] >= 0 && cell[axis] < shape[axis]);
    return inside ? percents[(cell[0] * shape[1] + cell[1]) * shape[2] + cell[2]] : 0;
  }

  function* likelyCells() {
    for (let i = 0; i < shape[0]; i++)
      for (let j = 0; j < shape[1]; j++)
        for (let k = 0; k < shape[2]; k++) if (percentAt([i, j, k])) yield [i, j, k];
  }

  const cells = [...likelyCells()];
  const columns = (points) =>
    Object.fromEntries(AXES.map((axis) => ["xyz"[axis], points.map((point) => point[axis])]));

  // The exposed faces of the cells at or over the threshold, and of all the cells of a slice.
  function faces(threshold, slice) {
    const beyond = (cell) => (slice ? (cell[slice.axis] - slice.layer) * slice.way : -1);
    const isSolid = (cell) => beyond(cell) <= 0 && percentAt(cell) >= threshold;
    const found = [];
    for (const cell of cells) {
      if (isSolid(cell)) {
        for (const axis of AXES)
          for (const way of [-1, 1])
            if (!isSolid(cell.with(axis, cell[axis] + way))) found.push({ cell, axis, way });
      } else if (beyond(cell) === 0) found.push({ cell, axis: slice.axis, way: slice.way });
    }
    return found;
  }

  function cornersOf({ cell, axis, way }) {
    const square = [[0, 0], [1, 0], [1, 1], [0, 1]];
    return (way > 0 ? square : square.reverse()).map((steps) => {
      const offset = [way > 0 ? 1 : 0, ...steps];
      return AXES.map((each) => (cell[each] + offset[(each - axis + 3) % 3]) * spacing[each]);
    });
  }

  function bodyTrace(threshold, slice) {
    const shown = faces(threshold, slice);
    const triangles = (first, second) => shown.flatMap((_, n) => [4 * n + first, 4 * n + second]);
    return {
      type: "mesh3d",
      ...columns(shown.flatMap(cornersOf)),
      i: triangles(0, 0),
      j: triangles(1, 2),
      k: triangles(2, 3),
      intensity: shown.flatMap(({ cell }) => Array(4).fill(percentAt(cell))),
      cmin: 0,
      cmax: 100,
      colorscale: scene.colours,
      colorbar: { title: { text: scene.probability, side: "right" }, thickness: 12, len: 0.6 },
      flatshading: true,
      lighting: { ambient: 0.65, diffuse: 0.6, specular: 0, facenormalsepsilon: 0 },
      lightposition: { x: 1e5, y: 2e5, z: 1e5 },
      hovertemplate: "%{intensity:.0f}%<extra></extra>",
    };
  }

  function groundTrace({ name, colour, heights }) {
    const [x, y] = [0, 1].map((axis) =>
      Array.from({ length: shape[axis] }, (_, index) => (index + 0.5) * spacing[axis]),
    );
    const plain = { colorscale: [[0, colour], [1, colour]], showscale: false, opacity: 0.25 };
    return { type: "surface", name, x, y, z: heights, showlegend: true, hoverinfo: "skip", ...plain };
  }

  function stationTrace({ name, colour, places }) {
    const marker = { color: colour, size: 1.2 };
    return { type: "scatter3d", mode: "markers", name, marker, hoverinfo: "skip", ...columns(places) };
  }

  // plotly.js reads tags in text, and a hole's name is the user's.
  const escaped = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

  function holeTrace({ name, colour, ends, names, numbered }) {
    const gap = [null, null, null];
    return {
      type: "scatter3d",
      mode: numbered ? "lines+text" : "lines",
      name,
      ...columns(names.flatMap((_, n) => [ends[2 * n], ends[2 * n + 1], gap])),
      text: names.flatMap((each) => [escaped(each), "", ""]),
      hovertext: names.flatMap((each) => Array(3).fill(escaped(each))),
      hoverinfo: "text",
      textfont: { color: colour },
      line: { color: colour, width: 6 },
    };
  }

  const sides = scene.axes.map(({ range }) => range[1] - range[0]);
  const [x, y, z] = sides.map((side) => side / Math.max(...sides));
  const [xaxis, yaxis, zaxis] = scene.axes.map((axis) => ({ ...axis, showspikes: false }));
  const away = plot.clientWidth < 600 ? 1.7 : 1;
  const camera = { eye: { x: 0.75 * away, y: -1.25 * away, z: 0.35 * away }, center: { z: -0.15 } };
  const layout = {
    scene: { xaxis, yaxis, zaxis, camera, aspectmode: "manual", aspectratio: { x, y, z } },
    uirevision: "kept",
    font: { size: 11 },
    margin: { l: 0, r: 0, t: 0, b: 0 },
    legend: { orientation: "h", x: 0, y: 0, yanchor: "top", itemsizing: "constant" },
  };
  const config = {
    responsive: true,
    scrollZoom: false, // the wheel scrolls the report
    displaylogo: false,
    modeBarButtons: [["tableRotation", "zoom3d", "pan3d", "resetCameraLastSave3d"]],
  };
  const surroundings = [
    groundTrace(scene.ground),
    stationTrace(scene.stations),
    ...scene.holes.map(holeTrace),
  ];

  function chosenSlice() {
    if (control("axis").value === "") return null;
    const axis = Number(control("axis").value);
    return { axis, way: TOWARDS_VIEWER[axis], layer: Number(control("slice").value) };
  }

  function draw() {
    const threshold = Number(control("threshold").value);
    const slice = chosenSlice();
    const place = slice && corner[slice.axis] + (slice.layer + 0.5) * spacing[slice.axis];
    control("least").value = `${threshold}%`;
    control("place").value = slice ? `${Number(place.toFixed(1))} ${scene.metre}` : "";
    Plotly.react(plot, [bodyTrace(threshold, slice), ...surroundings], layout, config);
  }

  // A new slice starts at the layer that holds most of the body.
  function startSlice() {
    const slice = chosenSlice();
    control("slice").disabled = !slice;
    if (slice) {
      const totals = Array(shape[slice.axis]).fill(0);
      for (const cell of cells) totals[cell[slice.axis]] += percentAt(cell);
      control("slice").max = totals.length - 1;
      control("slice").value = totals.indexOf(Math.max(...totals));
    }
    draw();
  }

  control("axis").addEventListener("change", startSlice);
  control("slice").addEventListener("input", draw);
  control("threshold").addEventListener("input", draw);
  startSlice();
})();
