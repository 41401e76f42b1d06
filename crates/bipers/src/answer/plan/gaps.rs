//! Matrices that lack some distances.

use std::sync::Arc;

use super::planner::{Planner, Sight};
use super::{Null, View, levels};
use crate::Result;
use crate::algebra::{nearest_along, quantile};
use crate::answer::classes::Level;
use crate::answer::line::Forest;
use crate::build::{Data, Distances, Filtration, Recipe};
use crate::data::{Space, pairs};

/// What is known of a matrix that lacks some distances, such as a graph of neighbours.
pub(super) struct Gaps {
    /// So many neighbours are listed for most points. Higher levels would show only which are.
    pub neighbours: usize,
    /// Pieces that never meet are as far apart as long edges reach. But a hole may be open only for
    /// want of edges, from where the list of any well-joined point ends.
    pub horizons: [f64; 2],
}

impl Gaps {
    pub(super) fn of(space: Space) -> Option<Self> {
        let Space::Distances(_) = space else { return None };
        let mut lists = vec![(0.0, 0.0_f64); space.len()];
        let mut note =
            |row: usize, far: f64| lists[row] = (lists[row].0 + 1.0, lists[row].1.max(far));
        match space.entries() {
            Some(entries) => entries.iter().for_each(|it| note(it.0 as usize, it.2)),
            None => pairs(space.len()).for_each(|(a, b)| {
                let far = Some(space.distance(a, b)).filter(|far| far.is_finite());
                far.into_iter().for_each(|far| [a, b].into_iter().for_each(|row| note(row, far)));
            }),
        }
        lists.iter().any(|list| list.0 < (space.len() - 1) as f64).then_some(())?;
        let [few, typical] =
            [0.25, 0.5].map(|share| quantile(lists.iter().map(|it| it.0), share).unwrap_or(0.0));
        let reach = |least: f64, share| {
            quantile(lists.iter().filter(|it| it.0 >= least).map(|it| it.1), share)
        };
        Some(Self {
            neighbours: (few as usize).max(1),
            horizons: [reach(0.0, 0.9)?, reach(typical, 0.0)?],
        })
    }
}

impl Planner<'_> {
    /// Adds the view of a graph in which large pieces that never meet are as far apart as they are wide.
    /// A piece that chance cuts off is hardly wider than its edges are long.
    pub(super) fn pieces(&mut self, graph: &Arc<Data>) -> Result<()> {
        let Some(entries) = graph.space().entries() else { return Ok(()) };
        let mut forest = Forest::of(graph.len(), entries.iter().map(|it| [it.0, it.1]));
        let mut pieces = vec![(0.0, Vec::new()); graph.len()];
        (0..graph.len() as u32).for_each(|it| pieces[forest.root(it) as usize].0 += 1.0);
        entries.iter().for_each(|it| pieces[forest.root(it.0) as usize].1.push(it.2));
        // On a surface, a piece with four times the points of a ball is twice as wide.
        let width = |(points, lengths): &(f64, Vec<f64>)| {
            let balls = points * points / lengths.len() as f64;
            quantile(lengths.iter().copied(), 0.9)
                .filter(|_| balls >= 4.0)
                .map(|it| 2.0 * it * balls.sqrt())
        };
        let mut large = Vec::from_iter(
            pieces.iter().enumerate().filter_map(|(root, it)| Some((root, width(it)?))),
        );
        large.sort_by(|a, b| a.1.total_cmp(&b.1));
        let Some((widest, _)) = large.pop().filter(|_| !large.is_empty()) else { return Ok(()) };
        let edges = entries.iter().map(|it| (it.0 as usize, it.1 as usize, it.2));
        let joined = Distances::from_entries(
            graph.len(),
            edges.chain(large.iter().map(|it| (it.0, widest, it.1))),
        )?;
        let words = Some("with pieces that never meet as far apart as they are wide".into());
        self.add(
            &Sight { data: Arc::new(joined.into()), full: graph, flags: Recipe::new(), words },
            &[0],
            &[0],
        )?;
        if let Some(view) = self.views.last_mut() {
            view.is_whole = false;
            view.horizons.iter_mut().for_each(|it| it[0] = it[0].max(large[large.len() - 1].1));
        }
        Ok(())
    }

    /// Adds the view of a graph in which distances go along its edges, so that loops have an end.
    ///
    /// Such distances make each hole look larger than it is, so a point is credited only with
    /// the two neighbours that it has on any loop.
    pub(super) fn paths(&mut self, graph: &Data) -> Result<()> {
        let (space, mut stars) = (graph.space(), vec![Vec::new(); graph.len()]);
        let Some(entries) = space.entries() else { return Ok(()) };
        entries.iter().for_each(|&(from, to, length)| stars[from as usize].push((to, length)));
        // Landmarks are taken farthest first, for about a second. Strays would use them up.
        let most = (30_000_000 / entries.len().max(1)).clamp(100, 1_000);
        let phase = self.context.phase("shortest paths");
        let mut gaps =
            Vec::from_iter(stars.iter().map(|star| if star.len() > 1 { f64::MAX } else { 0.0 }));
        let (mut landmarks, mut lower) = (Vec::new(), Vec::new());
        let reach = |point: usize| {
            stars[point].iter().map(|it| it.1).sum::<f64>() / stars[point].len() as f64
        };
        while landmarks.len() < most {
            phase.progress(landmarks.len(), most)?;
            let farther = |a: &usize, b: &usize| {
                gaps[*a].total_cmp(&gaps[*b]).then_with(|| reach(*b).total_cmp(&reach(*a)))
            };
            let Some(next) = (0..gaps.len()).filter(|&it| gaps[it] > 0.0).max_by(farther) else {
                break;
            };
            let (mut lengths, all) =
                (vec![f64::INFINITY; stars.len()], (stars.len(), |it| Some(it as usize)));
            let reached = nearest_along(&stars, &[(next as u32, 0.0)], all, usize::MAX);
            reached.into_iter().for_each(|(point, length)| lengths[point as usize] = length);
            gaps.iter_mut().zip(&lengths).for_each(|(gap, length)| *gap = gap.min(*length));
            lower.push(Vec::from_iter(landmarks.iter().map(|&it| lengths[it as usize])));
            landmarks.push(next as u32);
        }
        let upper = pairs(landmarks.len()).map(|(a, b)| lower[b][a]).collect();
        let data = Arc::new(Data::from(Distances::from_upper(landmarks.len(), upper)?));
        let recipe = Recipe::new().filtration(Filtration::DegreeRips).vertex_degrees([0]);
        // If all points are landmarks, their paths give them phases.
        let mut places = Vec::from_iter(0..landmarks.len() as u32);
        places.sort_unstable_by_key(|&it| landmarks[it as usize]);
        let sites =
            (landmarks.len() == graph.len()).then(|| Arc::new(data.space().select(&places)));
        self.views.push(View {
            words: Some("along the shortest paths of the graph".into()),
            sites: sites.map(|it| [it.clone(), it]),
            taken: Some(landmarks),
            judged: Some(vec![1]),
            is_whole: false,
            levels: Some(
                levels([0.0].into_iter())
                    .into_iter()
                    .map(|it| Level { count: 2.0, ..it })
                    .collect(),
            ),
            ..View::new(self.input.showing(data, recipe, vec![1]), Null::Scatter)
        });
        Ok(())
    }
}
