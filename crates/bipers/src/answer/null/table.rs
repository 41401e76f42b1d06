use super::Reach;
pub(super) const TABLE: [[Reach; 3]; 2] = [[Reach{tenths:&[2.0,3.4,5.0,6.5],tail:0.7},Reach{tenths:&[2.0,2.0,2.5,3.2],tail:0.7},Reach{tenths:&[2.0,2.0,2.5,3.2],tail:0.7}],[Reach{tenths:&[2.0,3.4,5.0,6.5],tail:0.7},Reach{tenths:&[2.0,2.0,2.5,3.2],tail:0.7},Reach{tenths:&[2.0,2.0,2.5,3.2],tail:0.7}]];
