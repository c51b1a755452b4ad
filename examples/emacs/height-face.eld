(:header "(FACE . RATIO) multiplies a face's height; t is the newline's face"
 :text #("a row with no properties
line-height (heading . 3)
line-height (t . 2)
"
         50 51 (line-height (heading . 3))
         70 71 (line-height (t . 2)))
 :columns 44
 :page-size "592px 268px"
 :faces ((heading :weight bold)))
