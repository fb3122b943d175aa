export default (_models, range) => range.setv({start: 0, end: 1})
