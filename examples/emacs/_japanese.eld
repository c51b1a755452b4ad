;; Shown by japanese.html, which supplies the font.
(:text #("Latin letters only
行の高さは一番高い文字で決まる
Latin and 日本語 together
行間は行の下に足される
Latin letters only
"
         19 34 (face japanese)
         45 48 (face japanese)
         58 69 (face japanese)
         69 70 (line-spacing 10 face japanese))
 :columns 44
 :faces ((japanese :family "Japanese")))
