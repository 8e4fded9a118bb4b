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

print(string.format("%.17g", programs[arg[1]](tonumber(arg[2]))))
