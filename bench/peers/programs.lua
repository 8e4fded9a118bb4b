-- The programs of examples/ in Lua: luajit programs.lua NAME N.
local programs = {}
local sqrt = math.sqrt

local function array(n, value)
  local a = require("table.new")(n, 0)
  for i = 0, n - 1 do a[i] = value end
  return a
end

local function fib(k)
  if k < 2 then return k end
  return fib(k - 1) + fib(k - 2)
end
programs.fib = fib

function programs.collatz(n)
  local longest = 0
  for start = 1, n - 1 do
    local k, steps = start, 1
    while k ~= 1 do
      if k % 2 == 0 then k = k / 2 else k = 3 * k + 1 end
      steps = steps + 1
    end
    longest = math.max(longest, steps)
  end
  return longest
end

function programs.sieve(n)
  local size, total = 100000, 0
  for _ = 1, n do
    local composite = array(size, false)
    for i = 2, size - 1 do
      if not composite[i] then
        total = total + 1
        for multiple = 2 * i, size - 1, i do composite[multiple] = true end
      end
    end
  end
  return total
end

local function is_inside(cx, cy)
  local x, y = 0, 0
  for _ = 1, 200 do
    if x * x + y * y > 4 then return 0 end
    x, y = x * x - y * y + cx, 2 * x * y + cy
  end
  return 1
end

function programs.mandelbrot(n)
  local count = 0
  for row = 0, n - 1 do
    for column = 0, n - 1 do count = count + is_inside(3 * column / n - 2, 2 * row / n - 1) end
  end
  return count
end

local function entry(i, j) return 1 / ((i + j) * (i + j + 1) / 2 + i + 1) end

local function multiply(n, v, product, transposed)
  for i = 0, n - 1 do
    local sum = 0
    for j = 0, n - 1 do sum = sum + (transposed and entry(j, i) or entry(i, j)) * v[j] end
    product[i] = sum
  end
end

function programs.spectral(n)
  local u, v, scratch, uv, vv = array(n, 1), array(n, 0), array(n, 0), 0, 0
  for _ = 1, 10 do
    multiply(n, u, scratch, false)
    multiply(n, scratch, v, true)
    multiply(n, v, scratch, false)
    multiply(n, scratch, u, true)
  end
  for i = 0, n - 1 do uv, vv = uv + u[i] * v[i], vv + v[i] * v[i] end
  return sqrt(uv / vv)
end

function programs.matmul(n)
  local a, b, c, trace = array(n * n, 0), array(n * n, 0), array(n * n, 0), 0
  for i = 0, n - 1 do
    for j = 0, n - 1 do a[i * n + j], b[i * n + j] = (i - j) / n, (i + j) / n end
  end
  for i = 0, n - 1 do
    for j = 0, n - 1 do
      local sum = 0
      for k = 0, n - 1 do sum = sum + a[i * n + k] * b[k * n + j] end
      c[i * n + j] = sum + i
    end
  end
  for i = 0, n - 1 do trace = trace + c[i * n + i] end
  return trace
end

function programs.nbody(n)
  local last, dt = 4, 0.01
  local x, y, z = array(5, 0), array(5, 0), array(5, 0)
  local vx, vy, vz, mass = array(5, 0), array(5, 0), array(5, 0), array(5, 0.0001)
  mass[0] = 40
  for i = 1, last do x[i], z[i], vy[i] = 5 * i, 0.1 * i, sqrt(mass[0] / (5 * i)) end
  for _ = 1, n do
    for i = 0, last do
      for j = i + 1, last do
        local dx, dy, dz = x[i] - x[j], y[i] - y[j], z[i] - z[j]
        local squared = dx * dx + dy * dy + dz * dz
        local pull = dt / (squared * sqrt(squared))
        vx[i] = vx[i] - dx * mass[j] * pull
        vy[i] = vy[i] - dy * mass[j] * pull
        vz[i] = vz[i] - dz * mass[j] * pull
        vx[j] = vx[j] + dx * mass[i] * pull
        vy[j] = vy[j] + dy * mass[i] * pull
        vz[j] = vz[j] + dz * mass[i] * pull
      end
    end
    for i = 0, last do
      x[i], y[i], z[i] = x[i] + dt * vx[i], y[i] + dt * vy[i], z[i] + dt * vz[i]
    end
  end
  return x[last]
end

local function decompose(a, size)
  for k = 0, size - 1 do
    local pivot = k
    for i = k + 1, size - 1 do
      if math.abs(a[i * size + k]) > math.abs(a[pivot * size + k]) then pivot = i end
    end
    for j = 0, size - 1 do
      a[k * size + j], a[pivot * size + j] = a[pivot * size + j], a[k * size + j]
    end
    for i = k + 1, size - 1 do
      local factor = a[i * size + k] / a[k * size + k]
      a[i * size + k] = factor
      for j = k + 1, size - 1 do a[i * size + j] = a[i * size + j] - factor * a[k * size + j] end
    end
  end
end

function programs.lu(n)
  local size, total = 60, 0
  local a = array(size * size, 0)
  for matrix = 0, n - 1 do
    for i = 0, size * size - 1 do a[i] = bit.band(i * i + matrix, 1023) / 1024 end
    for i = 0, size - 1 do a[i * size + size - 1 - i] = a[i * size + size - 1 - i] + 4 end
    decompose(a, size)
    for i = 0, size - 1 do total = total + math.log(math.abs(a[i * size + i])) end
  end
  return total
end

local function transform(size, re, im, cosine, sine)
  local mirror = 0
  for i = 1, size - 1 do
    local place = bit.rshift(size, 1)
    while bit.band(mirror, place) ~= 0 do mirror, place = mirror - place, bit.rshift(place, 1) end
    mirror = mirror + place
    if i < mirror then re[i], re[mirror], im[i], im[mirror] = re[mirror], re[i], im[mirror], im[i] end
  end
  local half = 1
  while half < size do
    local stride = size / (2 * half)
    for group = 0, stride - 1 do
      for k = 0, half - 1 do
        local a = 2 * half * group + k
        local b = a + half
        local x = re[b] * cosine[k * stride] + im[b] * sine[k * stride]
        local y = im[b] * cosine[k * stride] - re[b] * sine[k * stride]
        re[b], im[b], re[a], im[a] = re[a] - x, im[a] - y, re[a] + x, im[a] + y
      end
    end
    half = half * 2
  end
end

function programs.fft(n)
  local size, total = 1024, 0
  local re, im, cosine, sine = array(size, 0), array(size, 0), array(512, 0), array(512, 0)
  for k = 0, 511 do
    cosine[k], sine[k] = math.cos(2 * math.pi * k / size), math.sin(2 * math.pi * k / size)
  end
  for signal = 0, n - 1 do
    for i = 0, size - 1 do re[i], im[i] = bit.band(i + signal, 15), 0 end
    transform(size, re, im, cosine, sine)
    total = total + re[64] * re[64] + im[64] * im[64]
  end
  return total
end

local function relax(from, to, side)
  for i = 1, side - 2 do
    for j = 1, side - 2 do
      local at = i * side + j
      to[at] = 0.25 * (from[at - side] + from[at + side] + from[at - 1] + from[at + 1])
    end
  end
end

function programs.stencil(n)
  local side = 100
  local even, odd = array(side * side, 0.5), array(side * side, 0.5)
  for j = 0, side - 1 do even[j], odd[j] = 1, 1 end
  for _ = 1, n do
    relax(even, odd, side)
    relax(odd, even, side)
  end
  return even[side / 2 * (side + 1)]
end

local function sort(a, low, high)
  if high - low < 12 then
    for i = low + 1, high do
      local moved, j = a[i], i
      while j > low and a[j - 1] > moved do a[j], j = a[j - 1], j - 1 end
      a[j] = moved
    end
    return
  end
  local pivot, i, j = a[bit.rshift(low + high, 1)], low, high
  while i <= j do
    while a[i] < pivot do i = i + 1 end
    while a[j] > pivot do j = j - 1 end
    if i <= j then a[i], a[j], i, j = a[j], a[i], i + 1, j - 1 end
  end
  sort(a, low, j)
  sort(a, i, high)
end

function programs.sort(n)
  local numbers, state = array(n + 1, 0), 1
  for i = 0, n - 1 do
    state = state * 48271 % 2147483647
    numbers[i] = state
  end
  sort(numbers, 0, n - 1)
  return numbers[bit.rshift(n, 1)]
end

local function distance(size, point, centres, factors, which, image)
  for i = 0, size - 1 do image[i] = 0 end
  local next, sum = which * size * (size + 1) / 2, 0
  for column = 0, size - 1 do
    local offset = point[column] - centres[which * size + column]
    for i = column, size - 1 do image[i] = image[i] + factors[next + i - column] * offset end
    next = next + size - column
  end
  for i = 0, size - 1 do sum = sum + image[i] * image[i] end
  return sum
end

function programs.mixture(n)
  local size, count, total = 20, 25, 0
  local triangle = size * (size + 1) / 2
  local centres, factors = array(count * size, 0), array(count * triangle, 0)
  local point, image = array(size, 0), array(size, 0)
  for i = 0, count * size - 1 do centres[i] = (i * 7 % 31) / 31 end
  for i = 0, count * triangle - 1 do factors[i] = (i * 5 % 17 - 8) / 32 end
  for p = 0, n - 1 do
    for i = 0, size - 1 do point[i] = bit.band(p + i * i, 63) / 64 end
    local density = 0
    for which = 0, count - 1 do
      density = density + math.exp(-0.5 * distance(size, point, centres, factors, which, image))
    end
    total = total + math.log(density)
  end
  return total
end

print(string.format("%.17g", programs[arg[1]](tonumber(arg[2]))))
