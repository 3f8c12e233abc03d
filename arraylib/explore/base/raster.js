// Paints one solid into pixels with a depth buffer. A pattern has only some 20,000 triangles, so
// this takes milliseconds, and needs neither WebGL nor a plotting library of several megabytes.

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

// The viewer's right, up and back.
function viewAxes({ azimuth, elevation }) {
  const [sinA, cosA] = [Math.sin(azimuth), Math.cos(azimuth)];
  const [sinE, cosE] = [Math.sin(elevation), Math.cos(elevation)];
  return [
    [-sinA, cosA, 0],
    [-sinE * cosA, -sinE * sinA, cosE],
    [cosE * cosA, cosE * sinA, sinE],
  ];
}

// A function from a point in space to its pixel's column and row, and its nearness in pixels.
function projection(shape, view, width, height) {
  const [right, up, back] = viewAxes(view);
  const scale = (view.zoom * Math.min(width, height)) / (2 * shape.reach);
  return (x, y, z) => {
    const point = [x, y, z - shape.height];
    return [
      width / 2 + scale * dot(point, right),
      height / 2 - scale * dot(point, up),
      scale * dot(point, back),
    ];
  };
}

function projectMesh({ radius, columns }, project) {
  const rows = radius.length / columns;
  const [x, y, near] = [0, 1, 2].map(() => new Float32Array(radius.length));
  for (let i = 0; i < radius.length; i++) {
    const theta = (Math.PI * Math.floor(i / columns)) / (rows - 1);
    const phi = (2 * Math.PI * (i % columns)) / (columns - 1);
    const out = radius[i] * Math.sin(theta);
    const pixel = project(out * Math.cos(phi), out * Math.sin(phi), radius[i] * Math.cos(theta));
    [x[i], y[i], near[i]] = pixel;
  }
  return { x, y, near, radius, rows, columns };
}

// Each point's brightness, from the normal through its four neighbours.
function lighting({ x, y, near, rows, columns }, { lamp, ambient }) {
  const between = (from, to) => [x[to] - x[from], y[from] - y[to], near[to] - near[from]];
  const light = x.map((_, i) => {
    const column = i % columns;
    const north = i < columns ? i : i - columns;
    const south = i + columns < x.length ? i + columns : i;
    // The last column is the first again.
    const west = column ? i - 1 : i + columns - 2;
    const east = column < columns - 1 ? i + 1 : i - column + 1;
    const normal = cross(between(north, south), between(west, east));
    const facing = dot(normal, lamp) / Math.sqrt(dot(normal, normal));
    return ambient + (1 - ambient) * (facing > 0 ? facing : 0);
  });
  // At a pole the neighbours coincide, so borrow from the next row.
  light.copyWithin(0, columns, 2 * columns);
  return light.copyWithin((rows - 1) * columns, (rows - 2) * columns, (rows - 1) * columns);
}

// Fills `image`, and returns the nearness of what each pixel shows.
function paintSolid(image, shape, project, look) {
  const { width, height, data } = image;
  const { palette } = look;
  const mesh = projectMesh(shape, project);
  const { x, y, near, radius, columns } = mesh;
  const light = lighting(mesh, look);
  const nearest = new Float32Array(width * height).fill(-Infinity);

  function triangle(a, b, c) {
    const bx = x[b] - x[a], by = y[b] - y[a], cx = x[c] - x[a], cy = y[c] - y[a];
    const area = bx * cy - by * cx;
    if (area >= 0) return; // It faces away, and the solid is closed.
    const left = Math.max(Math.ceil(Math.min(x[a], x[b], x[c])), 0);
    const right = Math.min(Math.max(x[a], x[b], x[c]), width - 1);
    const top = Math.max(Math.ceil(Math.min(y[a], y[b], y[c])), 0);
    const bottom = Math.min(Math.max(y[a], y[b], y[c]), height - 1);
    for (let row = top; row <= bottom; row++) {
      for (let column = left; column <= right; column++) {
        const px = (column - x[a]) / area, py = (row - y[a]) / area;
        const ofB = px * cy - py * cx, ofC = bx * py - by * px, ofA = 1 - ofB - ofC;
        if (ofA < -1e-6 || ofB < -1e-6 || ofC < -1e-6) continue;
        const pixel = row * width + column;
        const nearness = ofA * near[a] + ofB * near[b] + ofC * near[c];
        if (nearness <= nearest[pixel]) continue;
        nearest[pixel] = nearness;
        const colour = 4 * Math.round(255 * (ofA * radius[a] + ofB * radius[b] + ofC * radius[c]));
        const lit = ofA * light[a] + ofB * light[b] + ofC * light[c];
        for (let k = 0; k < 3; k++) data[4 * pixel + k] = lit * palette[colour + k];
        data[4 * pixel + 3] = 255;
      }
    }
  }

  for (let i = 0; i < radius.length - columns; i++) {
    if (i % columns === columns - 1) continue;
    triangle(i, i + columns, i + columns + 1);
    triangle(i, i + columns + 1, i + 1);
  }
  return nearest;
}
