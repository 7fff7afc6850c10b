//! The time and peak memory of whole processes.

use std::fmt;
use std::io;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use wait4::Wait4;

/// A command is run again until this much time has gone, and at least `FEWEST_RUNS` times.
const BUDGET: Duration = Duration::from_millis(700);
const FEWEST_RUNS: usize = 3;
const TURNS: u32 = 7;

/// The medians of several runs.
#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    pub mebibytes: f64,
}

/// The cost of one run, and its exit status.
pub fn once(command: &mut Command) -> io::Result<(Cost, Option<i32>)> {
    let start = Instant::now();
    let usage = command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).spawn()?.wait4()?;
    let (seconds, mebibytes) =
        (start.elapsed().as_secs_f64(), usage.rusage.maxrss as f64 / f64::from(1 << 20));
    Ok((Cost { seconds, mebibytes }, usage.status.code()))
}

pub fn measure(command: &mut Command, status: i32) -> io::Result<Cost> {
    measure_for(BUDGET, command, status)
}

pub fn measure_for(budget: Duration, command: &mut Command, status: i32) -> io::Result<Cost> {
    Ok(medians(&runs(budget, FEWEST_RUNS, command, status)?))
}

/// The two take turns, so that a slow spell of the machine falls on both.
pub fn measure_both(mut commands: [&mut Command; 2], status: i32) -> io::Result<[Cost; 2]> {
    let mut costs = [Vec::new(), Vec::new()];
    for _ in 0..TURNS {
        for (command, costs) in commands.iter_mut().zip(&mut costs) {
            costs.extend(runs(BUDGET / TURNS, 1, command, status)?);
        }
    }
    Ok(costs.map(|costs| medians(&costs)))
}

/// Fails unless every run ends with `status`, so that a crash never passes for speed.
fn runs(budget: Duration, fewest: usize, command: &mut Command, status: i32) -> io::Result<Vec<Cost>> {
    let (began, mut costs) = (Instant::now(), Vec::new());
    while costs.len() < fewest || began.elapsed() < budget {
        let (cost, ended) = once(command)?;
        if ended != Some(status) {
            return Err(io::Error::other(format!("{command:?} ended with {ended:?}")));
        }
        costs.push(cost);
    }
    Ok(costs)
}

fn medians(costs: &[Cost]) -> Cost {
    let of = |part: fn(&Cost) -> f64| median(costs.iter().map(part).collect());
    Cost { seconds: of(|cost| cost.seconds), mebibytes: of(|cost| cost.mebibytes) }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

impl fmt::Display for Cost {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.seconds {
            1.0.. => write!(formatter, "{:.2} s", self.seconds)?,
            0.1.. => write!(formatter, "{:.0} ms", self.seconds * 1e3)?,
            _ => write!(formatter, "{:.1} ms", self.seconds * 1e3)?,
        }
        write!(formatter, ", {:.0} MiB", self.mebibytes)
    }
}
